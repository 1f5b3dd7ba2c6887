#pragma once

#include <vector>

#include "common/context.h"
#include "data/targets.h"

namespace kindling {

// A partition of this worker's rows, such as a tree's leaves. All workers have the same count.
struct RowGroups {
  int32_t of(int64_t row) const { return numbers.empty() ? 0 : numbers[row]; }

  int32_t count = 1;
  Span<const int32_t> numbers;  // for each row, or empty with one group
};

// For each group, the weighted quantile of its rows' values over all workers, or zero if they weigh
// nothing. Where every number between two values is a quantile, it is the middle one.
std::vector<float> group_quantiles(Span<const float> values, const RowGroups& groups, float alpha,
                                   const Targets& targets, const Context& context);

}  // namespace kindling
