// k-means|| (Bahmani et al., 2012): from one random row, each step draws about 2k more, each in
// proportion to its cost, and k-means on those candidates gives the start. Steps go on while there
// are too few, which also makes up for equal rows in a random start.

#include "numeric/kmeans_start.h"

#include <numeric>
#include <queue>
#include <set>

#include "math/random.h"
#include "numeric/assignment.h"
#include "numeric/kmeans_local.h"

namespace kindling::numeric {
namespace {

class Candidates {
 public:
  explicit Candidates(const Fit& fit) : fit_(fit), all_(0, fit.table.columns()) {
    Communicator& communicator = fit.context.communicator;
    const std::vector<int64_t> rows = communicator.allgather<int64_t>({fit.table.rows()});
    first_row_ = std::accumulate(rows.begin(), rows.begin() + communicator.rank(), int64_t{0});
  }

  const Matrix& all() const { return all_; }

  // Adds the `count` rows with the least random draws, which are all distinct. Gives the candidates
  // that are new, as the function below does.
  Matrix draw_uniformly(int64_t count, RandomKey key) {
    std::priority_queue<uint64_t> least;
    for_each_weighted_row([&](int64_t row) {
      const uint64_t draw = key.bits(first_row_ + row);
      if (size_of(least) == count && draw > least.top()) return;
      least.push(draw);
      if (size_of(least) > count) least.pop();
    });
    std::vector<uint64_t> draws;
    for (; !least.empty(); least.pop()) draws.push_back(least.top());
    draws = fit_.context.communicator.allgather(std::move(draws));
    const auto last = draws.begin() + (std::min(count, size_of(draws)) - 1);
    std::nth_element(draws.begin(), last, draws.end());
    return take([&](int64_t row) { return key.bits(first_row_ + row) <= *last; });
  }

  // A row of this cost is certain to be drawn.
  Matrix draw_by_cost(const Assignment& assignment, double certain, RandomKey key) {
    return take([&](int64_t row) {
      return key.fine_uniform(first_row_ + row) * certain < assignment.cost(row);
    });
  }

 private:
  template <typename Visit>
  void for_each_weighted_row(const Visit& visit) const {
    const Targets& targets = fit_.table.targets();
    for (int64_t row = 0, rows = fit_.table.rows(); row < rows; ++row) {
      if (targets.weight(row) > 0) visit(row);
    }
  }

  template <typename IsChosen>
  Matrix take(const IsChosen& is_chosen) {
    std::vector<int64_t> rows;
    for_each_weighted_row([&](int64_t row) {
      if (is_chosen(row)) rows.push_back(row);
    });
    std::vector<float> values = fit_.context.communicator.allgather(fit_.table.copy_rows(rows));
    for (float& value : values) value += 0.0F;  // -0 is the zero that a sparse row omits

    Matrix fresh(0, all_.columns());
    for (int64_t first = 0; first < size_of(values); first += all_.columns()) {
      const float* row = &values[first];
      if (!seen_.emplace(row, row + all_.columns()).second) continue;
      fresh.append_row(row);
      all_.append_row(row);
    }
    // A row that has a cost is not a candidate yet.
    if (!values.empty() && fresh.rows() == 0) Source::refuse_change();
    return fresh;
  }

  const Fit& fit_;
  int64_t first_row_ = 0;
  Matrix all_;
  std::set<std::vector<float>> seen_;
};

}  // namespace

Matrix choose_start(const Fit& fit, Points& points, const KindlingKMeansOptions& options) {
  const RandomKey key(options.seed);
  const int64_t wanted = options.cluster_count;
  const bool random = options.start == KINDLING_CLUSTER_START_RANDOM;
  Candidates candidates(fit);
  Matrix fresh = candidates.draw_uniformly(random ? wanted : 1, key.with(RandomUse::first_centers));
  if (fresh.rows() == wanted) return fresh;

  Assignment assignment(fit, points);
  const int32_t steps = random ? 0 : options.start_steps;
  for (int32_t step = 0;; ++step) {
    assignment.add_centers(fresh);
    if (step >= steps && candidates.all().rows() >= wanted) break;
    const double cost = assignment.cost();
    if (cost == 0) break;
    fresh = candidates.draw_by_cost(assignment, cost / static_cast<double>(2 * wanted),
                                    key.with(RandomUse::center_candidates).with(step));
  }
  if (candidates.all().rows() <= wanted) return candidates.all();
  return cluster_locally({candidates.all(), assignment.weights(), wanted, options.distance},
                         key.with(RandomUse::center_choice), fit.context.executor);
}

}  // namespace kindling::numeric
