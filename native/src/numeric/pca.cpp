#include "numeric/pca.h"

#include <cmath>

#include "common/error.h"
#include "numeric/eigen.h"
#include "numeric/moments.h"

namespace kindling::numeric {
namespace {

// Of magnitudes that only rounding tells apart, the first decides.
void fix_sign(double* direction, int64_t count) {
  double leader = 0;
  for (int64_t index = 0; index < count; ++index) {
    if (std::abs(direction[index]) > std::abs(leader) * (1 + 1e-9)) leader = direction[index];
  }
  for (int64_t index = 0; index < count; ++index) {
    direction[index] = leader < 0 ? 0 - direction[index] : 0 + direction[index];  // never -0
  }
}

}  // namespace

Components fit_components(const Fit& fit, int32_t count) {
  const int64_t features = fit.table.columns();
  require(count >= 1 && count <= features, "k is ", count, ", but it must be from 1 to the ",
          features, " features of the data.");
  Moments moments = find_moments(fit, false);
  const double total =
      sum_terms(features, [&](int64_t feature) { return moments.covariance[feature][feature]; });
  Eigenpairs pairs = greatest_eigenpairs(std::move(moments.covariance), count);
  for (int32_t index = 0; index < count; ++index) {
    fix_sign(pairs.vectors[index], features);
    double& variance = pairs.values[index];
    variance = variance > 0 && total > 0 ? std::min(variance / total, 1.0) : 0;
  }
  return {std::move(pairs.vectors), std::move(pairs.values), std::move(moments.means)};
}

}  // namespace kindling::numeric
