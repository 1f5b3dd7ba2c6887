#include "numeric/swamping.h"

#include <algorithm>
#include <cmath>

#include "common/error.h"
#include "math/exact_sum.h"
#include "numeric/cholesky.h"

namespace kindling::numeric {
namespace {

// A value under this share of its column's standard deviation all but vanishes from the variance.
constexpr double vanishing_share = 0x1p-18;

// Smaller values are taken for zeros that rounding has missed.
constexpr double least_meant_value = 0x1p-30;

// Columns that explain all but this share of one's variance have their huge values in common.
constexpr double least_unexplained_share = 0x1p-32;

// A row under this share of the greatest weight keeps less than float32's bits on the grid.
constexpr double vanishing_weight = 0x1p-48;

double deviation_of(const Moments& moments, int64_t column) {
  return std::sqrt(moments.covariance[column][column]);
}

// Makes a pass, and keeps the columns in which most values that are not zero vanish.
std::vector<int64_t> keep_mostly_vanishing(const Fit& fit, const Moments& moments,
                                           const std::vector<int64_t>& columns) {
  fit.poll();
  const Targets& targets = fit.table.targets();
  const int64_t features = fit.table.columns();
  std::vector<double> bounds;
  bounds.reserve(columns.size());
  for (const int64_t column : columns) {
    bounds.push_back(vanishing_share * deviation_of(moments, column));
  }

  // For each column, the values that vanish less those that do not.
  std::vector<int64_t> balance(columns.size());
  std::vector<std::vector<int64_t>> parts(fit.context.executor.thread_count(), balance);
  fit.table.for_each_block(fit.context.executor, [&](const Block& block, int32_t thread) {
    for (int64_t row = 0; row < block.rows; ++row) {
      if (targets.weight(block.first_row + row) == 0) continue;
      for (size_t index = 0; index < columns.size(); ++index) {
        const double size =
            std::abs(columns[index] < features ? block.values[row * features + columns[index]]
                                               : targets.labels[block.first_row + row]);
        if (size >= least_meant_value) parts[thread][index] += size < bounds[index] ? 1 : -1;
      }
    }
  });
  for (const std::vector<int64_t>& part : parts) {
    for (size_t index = 0; index < columns.size(); ++index) balance[index] += part[index];
  }
  fit.context.communicator.allreduce(balance, Reduction::sum);

  std::vector<int64_t> kept;
  for (size_t index = 0; index < columns.size(); ++index) {
    if (balance[index] > 0) kept.push_back(columns[index]);
  }
  return kept;
}

// Huge values in one column only set their rows apart, as they would in exact arithmetic. Where
// columns have them in the same rows, the result lies in a difference that the other rows decide.
void check_values(const Fit& fit, const Extent& extent, const Moments& moments) {
  std::vector<int64_t> columns;
  for (int64_t column = 0; column < size_of(moments.means); ++column) {
    if (extent.smallest[column] < vanishing_share * deviation_of(moments, column)) {
      columns.push_back(column);
    }
  }
  if (columns.size() < 2) return;
  columns = keep_mostly_vanishing(fit, moments, columns);
  if (columns.size() < 2) return;

  Matrix correlation(size_of(columns), size_of(columns));
  for (int64_t row = 0; row < correlation.rows(); ++row) {
    for (int64_t other = 0; other < correlation.rows(); ++other) {
      correlation[row][other] = moments.covariance[columns[row]][columns[other]] /
                                deviation_of(moments, columns[row]) /
                                deviation_of(moments, columns[other]);
    }
  }
  if (Cholesky(correlation, least_unexplained_share).rank() == correlation.rows()) return;

  const int64_t column = columns.front();  // a feature, since the label comes last
  const float lowest = extent.lowest[column];
  const float highest = extent.highest[column];
  fail_at(-1, column, "Values as large as ", -lowest > highest ? lowest : highest,
          ", here and in another column of the same rows, swamp all the others. Remove those rows,"
          " or clip the values.");
}

void check_weights(const Fit& fit, const Extent& extent) {
  const double bound = vanishing_weight * extent.heaviest;
  if (extent.lightest >= bound) return;
  const auto& weights = fit.table.targets().weights;
  const int64_t own =
      std::count_if(weights.begin(), weights.end(), [=](float weight) { return weight >= bound; });

  // With no more rows than features, the rows that vanish would have decided some direction.
  if (fit.context.communicator.reduce(own, Reduction::sum) > fit.table.columns()) return;
  fail_at(-1, -1, "A weight as large as ", extent.heaviest,
          " swamps the other rows. Remove its row, or clip the weights.");
}

}  // namespace

std::vector<int64_t> find_swamped_values(const ClusterGrid& grid, const Extent& extent) {
  std::vector<int64_t> swamped;
  for (int64_t value = 0; value < grid.values(); ++value) {
    const double least_term = double{extent.smallest[value]} * extent.lightest;
    if (least_term * grid.scales[value] * grid.base < 0x1p24) swamped.push_back(value);
  }
  return swamped;
}

void sum_swamped_values(const Fit& fit, Points& points, const Matrix& centers,
                        const std::vector<int64_t>& swamped, Matrix& totals) {
  Buffer<int32_t> clusters(fit.table.rows());
  points.find_nearest(centers, clusters.data(), nullptr);

  const int64_t features = fit.table.columns();
  const int64_t width = size_of(swamped);
  std::vector<ExactSum> sums(centers.rows() * width);
  std::vector<std::vector<ExactSum>> parts(fit.context.executor.thread_count(), sums);
  fit.table.for_each_block(fit.context.executor, [&](const Block& block, int32_t thread) {
    for (int64_t row = 0; row < block.rows; ++row) {
      const double weight = fit.table.targets().weight(block.first_row + row);
      ExactSum* sum = &parts[thread][clusters[block.first_row + row] * width];
      for (const int64_t value : swamped) {
        (sum++)->add(value < features ? weight * block.values[row * features + value] : weight);
      }
    }
  });
  for (const std::vector<ExactSum>& part : parts) {
    for (size_t index = 0; index < sums.size(); ++index) sums[index].merge(part[index]);
  }
  fit.context.communicator.allreduce(as_integers(sums.data(), size_of(sums)), Reduction::sum);
  for (int64_t index = 0; index < size_of(sums); ++index) {
    totals[index / width][swamped[index % width]] = sums[index].value();
  }
}

void check_not_swamped(const Fit& fit, const Extent& extent, const Moments& moments) {
  check_weights(fit, extent);
  check_values(fit, extent, moments);
}

}  // namespace kindling::numeric
