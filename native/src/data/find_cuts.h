#pragma once

#include <memory>

#include "common/context.h"
#include "data/cuts.h"
#include "data/source.h"
#include "data/summary.h"
#include "data/targets.h"

namespace kindling {

struct CutRequest {
  Span<const uint8_t> categorical;  // a flag for each feature
  int32_t max_bin;
  ColumnSorter& sorter;
};

// The passes that find the cuts see all that the summary needs.
struct CutsAndSummary {
  std::shared_ptr<const Cuts> cuts;
  std::shared_ptr<const FeatureSummary> summary;
};

// Checks every value, and finds cuts that depend only on the weighted multiset of each feature's
// values: not on row order, batches, threads, workers or the sorter.
CutsAndSummary find_cuts(const Source& source, const Targets& targets, const CutRequest& request,
                         const Context& context);

}  // namespace kindling
