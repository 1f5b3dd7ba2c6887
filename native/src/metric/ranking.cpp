// Rows with equal scores have no order, so each metric is its mean over all their orders, by the
// formulas of McSherry and Najork, "Computing Information Retrieval Performance Measures
// Efficiently in the Presence of Tied Scores" (2008).

#include <algorithm>
#include <cmath>

#include "common/error.h"
#include "math/scalar.h"
#include "metric/families.h"
#include "metric/query_mean.h"
#include "objective/labels.h"

namespace kindling {
namespace {

// The ranks that count. XGBoost stops at 32 unless told otherwise.
int64_t find_cutoff(double parameter, const char* name) {
  if (std::isnan(parameter)) return 32;
  require(parameter >= 1 && parameter == std::floor(parameter), "The cutoff of ", name, " is ",
          parameter, ", but it must be a whole number of 1 or more.");
  return static_cast<int64_t>(std::min<double>(parameter, UINT32_MAX));
}

// The ranks from `first` to before `end`, whose rows have one score.
struct Tie {
  double size() const { return static_cast<double>(end - first); }

  int64_t first;
  int64_t end;
  double gain;  // of all its rows
};

// A query's ties, from the highest score down. Labels order each, so that no sum follows the rows.
std::vector<Tie> find_ties(const float* scores, Span<const float> labels,
                           FunctionView<double(float)> gain_of) {
  std::vector<uint64_t> keys(labels.size());
  for (int64_t row = 0; row < labels.size(); ++row) {
    keys[row] = uint64_t{~math::to_sort_key(scores[row])} << 32 | math::to_sort_key(labels[row]);
  }
  std::sort(keys.begin(), keys.end());
  std::vector<Tie> ties;
  for (int64_t rank = 0; rank < labels.size(); ++rank) {
    if (rank == 0 || keys[rank] >> 32 != keys[rank - 1] >> 32) ties.push_back({rank, rank, 0});
    ++ties.back().end;
    ties.back().gain += gain_of(math::from_sort_key(static_cast<uint32_t>(keys[rank])));
  }
  return ties;
}

// The sum of term(tie, rank) over the ranks that count.
template <typename Term>
double sum_ranks(const std::vector<Tie>& ties, int64_t cutoff, const Term& term) {
  double sum = 0;
  for (const Tie& tie : ties) {
    for (int64_t rank = tie.first; rank < std::min(tie.end, cutoff); ++rank) sum += term(tie, rank);
  }
  return sum;
}

double discounted_gain(const std::vector<Tie>& ties, int64_t cutoff, const double* discounts) {
  return sum_ranks(ties, cutoff, [&](const Tie& tie, int64_t rank) {
    return tie.gain / tie.size() * discounts[rank];
  });
}

double precision(const std::vector<Tie>& ties, int64_t cutoff) {
  const double hits =
      sum_ranks(ties, cutoff, [](const Tie& tie, int64_t) { return tie.gain / tie.size(); });
  return hits / static_cast<double>(std::min(cutoff, ties.empty() ? 0 : ties.back().end));
}

// NaN if no document is relevant.
double average_precision(const std::vector<Tie>& ties, int64_t cutoff) {
  double earlier_hits = 0;
  const double sum = sum_ranks(ties, cutoff, [&](const Tie& tie, int64_t rank) {
    // If this rank is a hit, the tie's other hits are spread evenly over its other ranks.
    const double hit_rate = tie.size() == 1 ? 0 : (tie.gain - 1) / (tie.size() - 1);
    const double hits = earlier_hits + static_cast<double>(rank - tie.first) * hit_rate + 1;
    if (rank + 1 == tie.end) earlier_hits += tie.gain;
    return tie.gain / tie.size() * hits / static_cast<double>(rank + 1);
  });
  double relevant = 0;
  for (const Tie& tie : ties) relevant += tie.gain;
  return sum / std::min(relevant, static_cast<double>(cutoff));
}

}  // namespace

double score_ranking(const Evaluation& evaluation) {
  const KindlingMetric& metric = evaluation.metric;
  const Targets& targets = evaluation.targets;
  const bool is_ndcg = metric.kind == KINDLING_METRIC_KIND_NDCG;
  const bool is_map = metric.kind == KINDLING_METRIC_KIND_MAP;
  const char* name = is_ndcg ? "ndcg" : is_map ? "map" : "pre";
  const LabelGains gains(evaluation.objective);
  const int64_t cutoff = find_cutoff(metric.parameter, name);
  evaluation.require_one_output(name);
  check_labels(targets, 1, is_ndcg ? gains.domain() : LabelDomain::binary(), name);

  const std::vector<Query> queries = find_queries(targets, evaluation.context.communicator, name);
  const DiscountedGain measure(queries, gains, cutoff);
  return mean_over_queries(queries, targets.rows, evaluation.context, [&](const Query& query) {
    const Span<const float> labels(targets.labels.data() + query.first_row, query.size);
    const std::vector<Tie> ties =
        find_ties(evaluation.predictions.data + query.first_row, labels,
                  [&](float label) { return is_ndcg ? gains.of(label) : label; });
    const double value = is_ndcg ? discounted_gain(ties, cutoff, measure.discounts()) /
                                       measure.ideal({labels.begin(), labels.end()})
                         : is_map ? average_precision(ties, cutoff)
                                  : precision(ties, cutoff);
    const double if_none_relevant = metric.empty_group_is_zero != 0 ? 0 : 1;
    return WeightedScore{std::isnan(value) ? if_none_relevant : value, query.weight};
  });
}

}  // namespace kindling
