// The Gram matrix is exact for the rows as rounded to a grid. The first pass has one digit, about
// the middle of each column's range. If that rounding could matter, or the table is small, a second
// has two digits, about the means: it takes four times as long, and resolves 2^-45 of the range.

#include "numeric/moments.h"

#include <cmath>

#include "common/error.h"
#include "numeric/cholesky.h"
#include "numeric/extent.h"
#include "numeric/swamping.h"

namespace kindling::numeric {
namespace {

// A second pass of this many products takes some tens of milliseconds.
constexpr double cheap_products = 0x1p26;

// One digit serves if what the other columns leave unexplained of each spreads over so many steps.
constexpr double least_spread = 0x1p14;

// The origins are floats, so that subtracting one from a value near it is exact.
ProductGrid make_grid(const Extent& extent, bool labelled, int32_t digits,
                      const std::vector<double>& centre) {
  ProductGrid grid{labelled, digits, {}, {}};
  for (const double value : centre) grid.origins.push_back(static_cast<float>(value));
  grid.origins.push_back(0);
  for (int64_t column = 0; column < size_of(grid.origins); ++column) {
    const double bound =
        extent.reach(column, grid.origins[column]) * std::sqrt(double{extent.heaviest});
    grid.scales.push_back(scale_within(bound, digit_bits));
  }
  return grid;
}

struct Measured {
  Moments moments;
  double total_weight;
};

Measured measure(const Fit& fit, const ProductGrid& grid) {
  fit.poll();
  std::vector<ProductSum> sums = fit.backend.sum_products(grid);
  fit.context.communicator.allreduce(as_integers(sums.data(), size_of(sums)), Reduction::sum);

  const int64_t values = grid.values();
  const auto digits = [&](int64_t first, int64_t second) {
    return sums[std::min(first, second) * grid.width() + std::max(first, second)].value();
  };
  const auto product = [&](int64_t first, int64_t second) {
    double sum = digits(first, second);
    if (grid.digits == 2) {
      const double mixed = digits(first, values + second) + digits(values + first, second);
      sum += (mixed + digits(values + first, values + second) / digit_base) / digit_base;
    }
    return sum / grid.scales[first] / grid.scales[second];
  };

  const int64_t one = values - 1;
  const double weight = product(one, one);
  std::vector<double> shifts(one);
  Moments moments{std::vector<double>(one), Matrix(one, one)};
  for (int64_t row = 0; row < one; ++row) {
    shifts[row] = product(row, one) / weight;
    moments.means[row] = grid.origins[row] + shifts[row];
    for (int64_t column = 0; column <= row; ++column) {
      moments.covariance[row][column] = moments.covariance[column][row] =
          product(column, row) / weight - shifts[row] * shifts[column];
    }
    moments.covariance[row][row] = std::max(moments.covariance[row][row], 0.0);
  }
  return {std::move(moments), weight};
}

bool is_resolved(const Measured& measured, const ProductGrid& grid, const Extent& extent) {
  Matrix in_steps = measured.moments.covariance;
  const double mean_weight = measured.total_weight / static_cast<double>(extent.rows);
  int64_t varying = 0;
  for (int64_t row = 0; row < in_steps.rows(); ++row) {
    varying += extent.lowest[row] < extent.highest[row] ? 1 : 0;
    for (int64_t column = 0; column < in_steps.columns(); ++column) {
      in_steps[row][column] *= mean_weight * grid.scales[row] * grid.scales[column];
    }
  }
  return Cholesky(in_steps, least_spread * least_spread).rank() == varying;
}

}  // namespace

Moments find_moments(const Fit& fit, bool labelled) {
  if (fit.table.columns() > max_moment_features) {
    fail(KINDLING_STATUS_UNSUPPORTED, "The data has ", fit.table.columns(),
         " features, but PCA and linear regression take at most ", max_moment_features, ".");
  }
  const Extent extent = find_extent(fit, labelled);
  std::vector<double> middles(extent.lowest.size() - 1);
  for (size_t column = 0; column < middles.size(); ++column) {
    middles[column] = (double{extent.lowest[column]} + extent.highest[column]) / 2;
  }
  const ProductGrid grid = make_grid(extent, labelled, 1, middles);
  Measured rough = measure(fit, grid);
  const double products = static_cast<double>(extent.rows) * math::square(grid.values()) * 2;
  if (products > cheap_products && is_resolved(rough, grid, extent)) {
    return std::move(rough.moments);
  }
  // Rounding may have carried a mean past the end of its column's range.
  std::vector<double>& means = rough.moments.means;
  for (size_t column = 0; column < means.size(); ++column) {
    means[column] =
        math::clamp<double>(means[column], extent.lowest[column], extent.highest[column]);
  }
  Moments moments = measure(fit, make_grid(extent, labelled, 2, means)).moments;
  check_not_swamped(fit, extent, moments);
  return moments;
}

}  // namespace kindling::numeric
