#include "numeric/kmeans_local.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace kindling::numeric {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

class Run {
 public:
  explicit Run(const LocalProblem& problem)
      : problem_(problem),
        points_(problem.points),
        centers_(0, points_.columns()),
        clusters_(points_.rows(), -1),
        distances_(points_.rows(), infinity) {}

  const Matrix& centers() const { return centers_; }
  double cost() const { return cost_with(distances_); }

  // Each centre is the best of a few points drawn in proportion to their costs.
  void seed(RandomKey key) {
    const int32_t trials = 2 + std::ilogb(static_cast<double>(problem_.cluster_count));
    while (centers_.rows() < problem_.cluster_count) {
      int64_t best = -1;
      std::vector<double> best_distances;
      for (int32_t trial = 0; trial < (centers_.rows() == 0 ? 1 : trials); ++trial) {
        const int64_t point = draw(key.with(centers_.rows()).fine_uniform(trial));
        std::vector<double> distances = distances_;
        for (int64_t row = 0; row < points_.rows(); ++row) {
          distances[row] = std::min(distances[row], distance(row, points_[point]));
        }
        if (best >= 0 && cost_with(distances) >= cost_with(best_distances)) continue;
        best = point;
        best_distances = std::move(distances);
      }
      centers_.append_row(points_[best]);
      distances_ = std::move(best_distances);
    }
  }

  void refine() {
    constexpr int32_t most_iterations = 30;
    for (int32_t iteration = 0; assign() && iteration < most_iterations; ++iteration) average();
  }

 private:
  double distance(int64_t row, const double* center) const {
    return squared_distance(points_[row], center, points_.columns());
  }

  double cost_with(const std::vector<double>& distances) const {
    return dot(problem_.weights.data(), distances.data(), points_.rows());
  }

  int64_t draw(double uniform) const {
    const auto chance = [&](int64_t row) {
      return problem_.weights[row] * (centers_.rows() == 0 ? 1 : distances_[row]);
    };
    double left = uniform * sum_terms(points_.rows(), chance);
    int64_t drawn = 0;
    for (int64_t row = 0; row < points_.rows() && left >= 0; ++row) {
      if (chance(row) > 0) drawn = row;
      left -= chance(row);
    }
    return drawn;
  }

  // Gives whether any point changed its cluster.
  bool assign() {
    const std::vector<int64_t> before = clusters_;
    for (int64_t row = 0; row < points_.rows(); ++row) {
      distances_[row] = infinity;
      for (int64_t center = 0; center < centers_.rows(); ++center) {
        const double measured = distance(row, centers_[center]);
        if (measured >= distances_[row]) continue;
        distances_[row] = measured;
        clusters_[row] = center;
      }
    }
    return clusters_ != before;
  }

  void average() {
    const int64_t columns = points_.columns();
    Matrix sums(centers_.rows(), columns);
    std::vector<double> weights(centers_.rows());
    for (int64_t row = 0; row < points_.rows(); ++row) {
      add_multiple(sums[clusters_[row]], problem_.weights[row], points_[row], columns);
      weights[clusters_[row]] += problem_.weights[row];
    }
    for (int64_t center = 0; center < centers_.rows(); ++center) {
      if (turn_into_center(sums[center], columns, weights[center], problem_.distance)) {
        std::copy_n(sums[center], columns, centers_[center]);
      }
    }
  }

  const LocalProblem& problem_;
  const Matrix& points_;
  Matrix centers_;
  std::vector<int64_t> clusters_;
  std::vector<double> distances_;
};

}  // namespace

bool turn_into_center(double* sum, int64_t columns, double weight, KindlingDistance distance) {
  const double divisor =
      distance == KINDLING_DISTANCE_COSINE ? std::sqrt(dot(sum, sum, columns)) : weight;
  if (divisor > 0) divide(sum, columns, divisor);
  return divisor > 0;
}

Matrix cluster_locally(const LocalProblem& problem, RandomKey key, Executor& executor) {
  // Several runs, as long as together they take next to no time.
  const double work = static_cast<double>(size_of(problem.points.values())) *
                      static_cast<double>(problem.cluster_count);
  std::vector<Run> runs(static_cast<size_t>(std::clamp(0x1p23 / work, 1.0, 8.0)), Run(problem));
  executor.run(size_of(runs), [&](int64_t run, int32_t) {
    runs[run].seed(key.with(run));
    runs[run].refine();
  });
  const auto is_cheaper = [](const Run& one, const Run& two) { return one.cost() < two.cost(); };
  return std::min_element(runs.begin(), runs.end(), is_cheaper)->centers();
}

}  // namespace kindling::numeric
