#include "numeric/pca.h"

#include <algorithm>
#include <cmath>

#include "common/error.h"
#include "numeric/eigen.h"
#include "numeric/jacobi.h"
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

// QR's errors are about 2^-53 of the greatest variance, so it cannot find a component far below.
Eigenpairs find_components(Matrix covariance, int32_t count) {
  constexpr double least_share = 0x1p-33;
  constexpr int64_t most_jacobi_features = 1024;
  const int64_t features = covariance.rows();
  std::vector<double> variances(features);
  for (int64_t row = 0; row < features; ++row) variances[row] = covariance[row][row];
  const auto greatest = std::max_element(variances.begin(), variances.end());
  const auto count_above = [&](double bound) {
    return std::count_if(variances.begin(), variances.end(),
                         [=](double variance) { return variance > bound; });
  };
  if (count_above(least_share * *greatest) >= std::min<int64_t>(count, count_above(0))) {
    return greatest_eigenpairs(std::move(covariance), count);
  }
  if (features > most_jacobi_features) {
    fail_at(-1, greatest - variances.begin(),
            "Its variance swamps that of the other columns, and so their components. Rescale it,"
            " or remove its huge values.");
  }
  return greatest_eigenpairs_by_jacobi(std::move(covariance), count);
}

}  // namespace

Components fit_components(const Fit& fit, int32_t count) {
  const int64_t features = fit.table.columns();
  require(count >= 1 && count <= features, "k is ", count, ", but it must be from 1 to the ",
          features, " features of the data.");
  Moments moments = find_moments(fit, false);
  const double total =
      sum_terms(features, [&](int64_t feature) { return moments.covariance[feature][feature]; });
  Eigenpairs pairs = find_components(std::move(moments.covariance), count);
  for (int32_t index = 0; index < count; ++index) {
    fix_sign(pairs.vectors[index], features);
    double& variance = pairs.values[index];
    variance = variance > 0 && total > 0 ? std::min(variance / total, 1.0) : 0;
  }
  return {std::move(pairs.vectors), std::move(pairs.values), std::move(moments.means)};
}

}  // namespace kindling::numeric
