#pragma once

#include "objective/residuals.h"

namespace kindling {

// For each group, the weighted quantile of its rows' residuals over all workers, or zero if they
// weigh nothing. Where every number between two residuals is a quantile, it is the middle one.
std::vector<float> group_quantiles(const GroupedResiduals& residuals, float alpha);

}  // namespace kindling
