#pragma once

#include <vector>

#include "numeric/backend.h"

namespace kindling::numeric {

// The matrix has the square of this many elements, and factoring it takes the cube.
constexpr int64_t max_moment_features = 4096;

// Of all workers' rows, with their weights. The label, if asked for, comes after the features.
struct Moments {
  std::vector<double> means;
  Matrix covariance;  // divided by the sum of the weights; exactly zero for a constant column
};

Moments find_moments(const Fit& fit, bool labelled);

}  // namespace kindling::numeric
