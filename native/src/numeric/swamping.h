// Sums are taken on a fixed-point grid that a column's greatest value decides. A few huge values,
// such as 3e38 written for "unknown", can leave all the others below one step of it.
#pragma once

#include <vector>

#include "numeric/extent.h"
#include "numeric/moments.h"

namespace kindling::numeric {

// The grid's values of which some row keeps fewer bits than float32 has.
std::vector<int64_t> find_swamped_values(const ClusterGrid& grid, const Extent& extent);

// Makes two passes, and replaces those values in `totals` by their exact sums over all workers.
// `totals` has a row for each centre, and a column for each of the grid's values.
void sum_swamped_values(const Fit& fit, Points& points, const Matrix& centers,
                        const std::vector<int64_t>& swamped, Matrix& totals);

// Fails if huge values or weights leave too little of the other rows in the covariance.
void check_not_swamped(const Fit& fit, const Extent& extent, const Moments& moments);

}  // namespace kindling::numeric
