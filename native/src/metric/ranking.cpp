#include <algorithm>
#include <cmath>

#include "common/error.h"
#include "metric/families.h"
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

}  // namespace

ScoreFunction prepare_ranking(const Evaluation& evaluation) {
  const KindlingMetric& metric = evaluation.metric;
  const bool is_ndcg = metric.kind == KINDLING_METRIC_KIND_NDCG;
  const bool is_map = metric.kind == KINDLING_METRIC_KIND_MAP;
  const char* name = is_ndcg ? "ndcg" : is_map ? "map" : "pre";
  const LabelGains gains(evaluation.objective);
  const int64_t cutoff = find_cutoff(metric.parameter, name);
  evaluation.require_one_output(name);
  check_labels(evaluation.targets, 1, is_ndcg ? gains.domain() : LabelDomain::binary(), name);

  const double if_none = metric.empty_group_is_zero != 0 ? 0 : 1;
  if (is_ndcg)
    return evaluation.mean_of_queries(OfTopRanks<Ndcg>{cutoff, if_none}, name, gains.table());
  if (is_map)
    return evaluation.mean_of_queries(OfTopRanks<AveragePrecision>{cutoff, if_none}, name);
  return evaluation.mean_of_queries(OfTopRanks<Precision>{cutoff, if_none}, name);
}

}  // namespace kindling
