#pragma once

#include <vector>

#include "numeric/backend.h"

namespace kindling::numeric {

struct Regression {
  std::vector<double> coefficients;
  KindlingLinearRegressionSummary summary;
};

// Minimises Spark ML's objective, in which the mean is weighted:
//
//   mean((y - x'b - intercept)^2) / 2 + penalty * sum(l1_share * |s b| +
//                                                     (1 - l1_share) * (s b)^2 / (2 * s_y))
//
// s is a feature's standard deviation, or one without `standardize`, and s_y is the label's. They
// are those of a population. A constant feature gets zero, even with no intercept.
Regression fit_regression(const Fit& fit, const KindlingLinearRegressionOptions& options);

}  // namespace kindling::numeric
