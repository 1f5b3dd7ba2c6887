#pragma once

#include <vector>

#include "common/context.h"
#include "data/digest.h"
#include "data/source.h"
#include "data/targets.h"

namespace kindling {

// What the first pass over the features finds, in rows of positive weight.
struct Survey {
  std::vector<int64_t> counts;  // of each feature's present values, on this worker
  std::vector<uint8_t> flags;   // whether those are all sparse entries of 1, as in a one-hot field
  Digest digest;                // of all workers' rows
};

// Also checks every value. `categorical` has a flag for each feature.
Survey take_survey(const Source& source, const Targets& targets, Span<const uint8_t> categorical,
                   const Context& context);

}  // namespace kindling
