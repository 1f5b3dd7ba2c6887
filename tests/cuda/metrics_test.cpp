#include <set>

#include "cuda/score/device_scorer.h"
#include "metric/host_scorer.h"
#include "metric/metric.h"
#include "support/device_problem.h"
#include "support/gpu_test.h"
#include "support/workers.h"

namespace kindling::cuda {
namespace {

using namespace kindling::testing;

struct MetricCase {
  const char* name;
  KindlingObjectiveKind objective;
  std::vector<KindlingMetric> metrics;
};

std::ostream& operator<<(std::ostream& stream, const MetricCase& tested) {
  return stream << tested.name;
}

KindlingMetric metric(KindlingMetricKind kind, double parameter = NAN, int32_t empty_is_zero = 0) {
  return {kind, parameter, empty_is_zero};
}

#define METRIC(kind) metric(KINDLING_METRIC_KIND_##kind)

const MetricCase metric_cases[] = {
    {"Regression",
     KINDLING_OBJECTIVE_KIND_GAMMA,
     {METRIC(RMSE), METRIC(RMSLE), METRIC(MAPE), METRIC(MPHE), METRIC(POISSON_LOSS),
      METRIC(GAMMA_LOSS), METRIC(GAMMA_DEVIANCE), METRIC(TWEEDIE_LOSS)}},
    {"TwoTargets", KINDLING_OBJECTIVE_KIND_ABSOLUTE_ERROR, {METRIC(MAE)}},
    {"Quantiles", KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR, {METRIC(QUANTILE)}},
    {"Expectiles", KINDLING_OBJECTIVE_KIND_EXPECTILE_ERROR, {METRIC(EXPECTILE)}},
    {"Binary",
     KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC,
     {METRIC(LOG_LOSS), metric(KINDLING_METRIC_KIND_ERROR, 0.6), METRIC(AUC), METRIC(AUC_PR),
      metric(KINDLING_METRIC_KIND_AMS, 0.3), metric(KINDLING_METRIC_KIND_AMS, 0)}},
    {"Hinge", KINDLING_OBJECTIVE_KIND_BINARY_HINGE, {METRIC(ERROR), METRIC(AUC)}},
    {"Shares", KINDLING_OBJECTIVE_KIND_LOGISTIC_REGRESSION, {METRIC(AUC), METRIC(AUC_PR)}},
    {"Classes",
     KINDLING_OBJECTIVE_KIND_SOFTMAX,
     {METRIC(MULTICLASS_ERROR), METRIC(MULTICLASS_LOG_LOSS), METRIC(AUC), METRIC(AUC_PR)}},
    {"Grades",
     KINDLING_OBJECTIVE_KIND_RANK_NDCG,
     {METRIC(NDCG), metric(KINDLING_METRIC_KIND_NDCG, 3, 1), METRIC(AUC)}},
    {"Relevance",
     KINDLING_OBJECTIVE_KIND_RANK_MAP,
     {METRIC(MAP), metric(KINDLING_METRIC_KIND_PRECISION, 5), METRIC(AUC_PR)}},
    {"Cox", KINDLING_OBJECTIVE_KIND_SURVIVAL_COX, {METRIC(COX_LOSS)}},
    {"FailureTimes",
     KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT,
     {METRIC(AFT_LOSS), METRIC(INTERVAL_ACCURACY)}}};

#undef METRIC

class Metrics : public GpuTest, public ::testing::WithParamInterface<MetricCase> {};

TEST_P(Metrics, EqualTheHosts) {
  constexpr int64_t ample_bytes = INT64_MAX;
  int32_t finite_count = 0;
  run_alone([&](const Context& context) {
    const DeviceScope scope(stream().device());
    for_each_size_and_schedule([&](int64_t rows, RandomKey random) {
      Problem problem = varied_problem(GetParam().objective, rows, random);
      problem.objective.aft_distribution = static_cast<KindlingDistribution>(random.below(5, 3));
      DeviceProblem both(problem, stream());
      HostScorer host(both.targets, both.on_host(), context);
      DeviceScorer device(both.targets, both.device_targets, both.on_device(), stream(),
                          ample_bytes, context);
      for (const KindlingMetric& each : GetParam().metrics) {
        const ScoreFunction score = prepare_metric(each, problem.objective, both.targets, context);
        const double expected = score(host);
        EXPECT_TRUE(same_bits<double>({score(device)}, {expected})) << "metric " << each.kind;
        finite_count += std::isfinite(expected) ? 1 : 0;
      }
    });
  });
  EXPECT_GT(finite_count, 9 * size_of(GetParam().metrics));
}

INSTANTIATE_TEST_SUITE_P(, Metrics, ::testing::ValuesIn(metric_cases),
                         ::testing::PrintToStringParamName());

using MetricCases = GpuTest;

TEST_F(MetricCases, CoverEveryKind) {
  std::set<int32_t> kinds;
  for (const MetricCase& tested : metric_cases) {
    for (const KindlingMetric& each : tested.metrics) kinds.insert(each.kind);
  }
  EXPECT_EQ(size_of(kinds), KINDLING_METRIC_KIND_EXPECTILE + 1);
}

}  // namespace
}  // namespace kindling::cuda
