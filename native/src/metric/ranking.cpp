#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/error.h"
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

double precision(const std::vector<float>& labels, int64_t cutoff) {
  const int64_t count = std::min(cutoff, size_of(labels));
  return std::accumulate(labels.begin(), labels.begin() + count, 0.0) / static_cast<double>(count);
}

// NaN if no document is relevant.
double average_precision(const std::vector<float>& labels, int64_t cutoff) {
  double hits = 0;
  double sum = 0;
  for (int64_t rank = 0; rank < size_of(labels); ++rank) {
    hits += labels[rank];
    if (rank < cutoff) sum += labels[rank] * hits / static_cast<double>(rank + 1);
  }
  return sum / std::min(hits, static_cast<double>(cutoff));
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
    std::vector<uint32_t> order;
    order_descending({evaluation.predictions.data + query.first_row, query.size}, order);
    std::vector<float> labels(query.size);
    std::transform(order.begin(), order.end(), labels.begin(),
                   [&](uint32_t document) { return targets.labels[query.first_row + document]; });
    const double value = is_ndcg  ? measure.total(labels) / measure.ideal(labels)
                         : is_map ? average_precision(labels, cutoff)
                                  : precision(labels, cutoff);
    const double if_none_relevant = metric.empty_group_is_zero != 0 ? 0 : 1;
    return WeightedScore{std::isnan(value) ? if_none_relevant : value, query.weight};
  });
}

}  // namespace kindling
