#pragma once

#include <vector>

#include "common/instruction_set.h"
#include "common/planes.h"
#include "common/span.h"
#include "math/transform.h"

namespace kindling {

// How one margin becomes one value.
enum class Link {
  identity,
  logit,
  log,
  log_of_count,  // as log, and a base score may be zero: XGBoost saves that if all labels are
  step           // one above zero, or else zero; a base score is a margin as it stands
};

Transform inverse_of(Link link);

// Turns row-major margins into values, in place and packed at the front. Never allocates.
void transform_rows(Transform transform, float* margins, int64_t rows, int32_t outputs,
                    InstructionSet set);

// The same for rows begin to end of planes, into other planes. A class is left in the first.
void transform_planes(Transform transform, Planes<const float> margins, Planes<float> values,
                      int64_t begin, int64_t end, InstructionSet set);

// Fails if a base score is outside the link's domain. `user` names the objective.
std::vector<float> apply_link(Link link, Span<const float> base_scores, const char* user);

// Moves estimates to the nearest base scores that every release of XGBoost gives a finite margin.
std::vector<float> to_base_scores(Link link, std::vector<float> estimates);

}  // namespace kindling
