// Between rows and centres of length one, the cosine distance is half the squared Euclidean one.
// So both distances share every pass.

#include "numeric/kmeans.h"

#include <cmath>

#include "common/error.h"
#include "numeric/assignment.h"
#include "numeric/extent.h"
#include "numeric/kmeans_local.h"
#include "numeric/kmeans_start.h"
#include "numeric/swamping.h"

namespace kindling::numeric {
namespace {

void check(const KindlingKMeansOptions& options) {
  require(options.cluster_count >= 1 && options.start_steps >= 1,
          "k and initSteps must be positive.");
  require(options.max_iterations >= 0 && options.tolerance >= 0,
          "maxIter and tol must not be negative.");
  require(options.start == KINDLING_CLUSTER_START_PARALLEL ||
              options.start == KINDLING_CLUSTER_START_RANDOM,
          "There is no start ", options.start, ".");
}

// Each word gets the bits that the number of rows leaves: together 86, for a million rows.
ClusterGrid make_grid(const Extent& extent) {
  const int32_t bits = std::min(50, 61 - std::ilogb(static_cast<double>(extent.rows)));
  ClusterGrid grid{std::ldexp(1.0, bits + 1), {}};
  for (int64_t column = 0; column < size_of(extent.lowest); ++column) {
    grid.scales.push_back(scale_within(extent.reach(column, 0) * extent.heaviest, bits));
  }
  return grid;
}

// A row for each cluster.
Matrix in_data_units(const std::vector<ClusterSum>& sums, const ClusterGrid& grid) {
  Matrix totals(size_of(sums) / grid.values(), grid.values());
  for (int64_t center = 0; center < totals.rows(); ++center) {
    for (int64_t column = 0; column < grid.values(); ++column) {
      const ClusterSum sum = sums[center * grid.values() + column];
      totals[center][column] =
          (static_cast<double>(sum.high) + static_cast<double>(sum.low) / grid.base) /
          grid.scales[column];
    }
  }
  return totals;
}

// Gives the greatest squared move. As in Spark ML, the centre of an empty cluster stays.
double move_centers(Matrix totals, KindlingDistance distance, Matrix& centers) {
  const int64_t columns = centers.columns();
  double greatest = 0;
  for (int64_t center = 0; center < centers.rows(); ++center) {
    double* mean = totals[center];
    if (!turn_into_center(mean, columns, mean[columns], distance)) continue;
    greatest = std::max(greatest, squared_distance(mean, centers[center], columns));
    std::copy_n(mean, columns, centers[center]);
  }
  return greatest;
}

// The passes round the centres to float32. That adds the square of each one's shift to the cost of
// its rows, which shows if the clusters are tight and far from zero.
double measure_cost(Assignment& assignment, const Matrix& centers, const Extent& extent) {
  double shift = 0;
  for (int64_t center = 0; center < centers.rows(); ++center) {
    const std::vector<float> rounded(centers[center], centers[center] + centers.columns());
    shift = std::max(shift, squared_distance(rounded.data(), centers[center], centers.columns()));
  }
  const double cost = assignment.cost();
  if (shift * static_cast<double>(extent.rows) * extent.heaviest <= 0x1p-24 * cost) return cost;
  assignment.measure_again(centers);
  return assignment.cost();
}

}  // namespace

Clusters fit_clusters(const Fit& fit, const KindlingKMeansOptions& options) {
  check(options);
  const bool cosine = options.distance == KINDLING_DISTANCE_COSINE;
  Communicator& communicator = fit.context.communicator;
  const Extent extent = find_extent(fit, false);
  const ClusterGrid grid = make_grid(extent);
  const std::vector<int64_t> swamped = find_swamped_values(grid, extent);
  const std::unique_ptr<Points> points = fit.backend.hold_points();
  Matrix centers = choose_start(fit, *points, options);

  const double settled = cosine ? 2 * options.tolerance : math::square(options.tolerance);
  int32_t iterations = 0;
  for (bool moving = true; moving && iterations < options.max_iterations; ++iterations) {
    fit.poll();
    std::vector<ClusterSum> sums = points->regroup(centers, grid);
    communicator.allreduce(as_integers(sums.data(), size_of(sums)), Reduction::sum);
    Matrix totals = in_data_units(sums, grid);
    if (!swamped.empty()) sum_swamped_values(fit, *points, centers, swamped, totals);
    moving = move_centers(std::move(totals), options.distance, centers) > settled;
  }

  Assignment assignment(fit, *points);
  assignment.add_centers(centers);
  const KindlingKMeansSummary summary{static_cast<int32_t>(centers.rows()), iterations,
                                      measure_cost(assignment, centers, extent) / (cosine ? 2 : 1)};
  return {std::move(centers), assignment.sizes(), summary};
}

}  // namespace kindling::numeric
