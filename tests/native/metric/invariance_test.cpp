#include <gtest/gtest.h>

#include <cmath>

#include "metric/metric.h"
#include "objective/problem.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

struct Case {
  KindlingMetricKind metric;
  KindlingObjectiveKind objective;
  double parameter = NAN;
};

std::ostream& operator<<(std::ostream& stream, const Case& test) {
  return stream << "metric_" << test.metric << "_objective_" << test.objective;
}

const std::vector<Case> cases{
    {KINDLING_METRIC_KIND_RMSE, KINDLING_OBJECTIVE_KIND_ABSOLUTE_ERROR},
    {KINDLING_METRIC_KIND_RMSLE, KINDLING_OBJECTIVE_KIND_SQUARED_LOG_ERROR},
    {KINDLING_METRIC_KIND_MAE, KINDLING_OBJECTIVE_KIND_ABSOLUTE_ERROR},
    {KINDLING_METRIC_KIND_MAPE, KINDLING_OBJECTIVE_KIND_GAMMA},
    {KINDLING_METRIC_KIND_MPHE, KINDLING_OBJECTIVE_KIND_PSEUDO_HUBER_ERROR},
    {KINDLING_METRIC_KIND_LOG_LOSS, KINDLING_OBJECTIVE_KIND_LOGISTIC_REGRESSION},
    {KINDLING_METRIC_KIND_ERROR, KINDLING_OBJECTIVE_KIND_BINARY_HINGE},
    {KINDLING_METRIC_KIND_MULTICLASS_ERROR, KINDLING_OBJECTIVE_KIND_SOFTMAX},
    {KINDLING_METRIC_KIND_MULTICLASS_LOG_LOSS, KINDLING_OBJECTIVE_KIND_SOFTPROB},
    {KINDLING_METRIC_KIND_AUC, KINDLING_OBJECTIVE_KIND_LOGISTIC_REGRESSION},
    {KINDLING_METRIC_KIND_AUC, KINDLING_OBJECTIVE_KIND_SOFTPROB},
    {KINDLING_METRIC_KIND_AUC, KINDLING_OBJECTIVE_KIND_RANK_NDCG},
    {KINDLING_METRIC_KIND_AUC_PR, KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC},
    {KINDLING_METRIC_KIND_AUC_PR, KINDLING_OBJECTIVE_KIND_RANK_MAP},
    {KINDLING_METRIC_KIND_PRECISION, KINDLING_OBJECTIVE_KIND_RANK_MAP, 3},
    {KINDLING_METRIC_KIND_NDCG, KINDLING_OBJECTIVE_KIND_RANK_NDCG},
    {KINDLING_METRIC_KIND_MAP, KINDLING_OBJECTIVE_KIND_RANK_MAP},
    {KINDLING_METRIC_KIND_AMS, KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW, 0.15},
    {KINDLING_METRIC_KIND_POISSON_LOSS, KINDLING_OBJECTIVE_KIND_POISSON},
    {KINDLING_METRIC_KIND_GAMMA_LOSS, KINDLING_OBJECTIVE_KIND_GAMMA},
    {KINDLING_METRIC_KIND_GAMMA_DEVIANCE, KINDLING_OBJECTIVE_KIND_GAMMA},
    {KINDLING_METRIC_KIND_TWEEDIE_LOSS, KINDLING_OBJECTIVE_KIND_TWEEDIE},
    {KINDLING_METRIC_KIND_COX_LOSS, KINDLING_OBJECTIVE_KIND_SURVIVAL_COX},
    {KINDLING_METRIC_KIND_AFT_LOSS, KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT},
    {KINDLING_METRIC_KIND_INTERVAL_ACCURACY, KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT},
    {KINDLING_METRIC_KIND_QUANTILE, KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR},
    {KINDLING_METRIC_KIND_EXPECTILE, KINDLING_OBJECTIVE_KIND_EXPECTILE_ERROR}};

class EveryMetric : public ::testing::TestWithParam<Case> {
 protected:
  const KindlingMetric metric{GetParam().metric, GetParam().parameter, 0};
  Problem problem = Problem::random(GetParam().objective, 9000, true);
};
INSTANTIATE_TEST_SUITE_P(Kinds, EveryMetric, ::testing::ValuesIn(cases));

TEST_P(EveryMetric, IsTheSameOnAnyThreadsWorkersInstructionSetAndOrder) {
  const double expected = problem.score(metric);
  EXPECT_EQ(problem.reversed().score(metric), expected);
  run_everywhere(metric.kind != KINDLING_METRIC_KIND_COX_LOSS, [&](const Context& context) {
    EXPECT_EQ(problem.shard(context.communicator).score(metric, context), expected);
  });
}

TEST_P(EveryMetric, IsTheSameWithNoWeightsAsWithWeightsOfOne) {
  const Problem unweighted = Problem::random(GetParam().objective, 9000, false);
  Targets ones = unweighted.targets();
  ASSERT_TRUE(ones.weights.empty());
  ones.weights.assign(ones.rows, 1);
  const std::vector<float> margins = unweighted.margin_planes();
  double expected = 0;
  run_alone([&](const Context& context) {
    expected = score(metric, unweighted.objective, ones,
                     {margins.data(), ones.rows, unweighted.objective.output_count}, context);
  });
  run_everywhere(metric.kind != KINDLING_METRIC_KIND_COX_LOSS, [&](const Context& context) {
    EXPECT_EQ(unweighted.shard(context.communicator).score(metric, context), expected);
  });
}

TEST_P(EveryMetric, TreatsRowsOfWeightZeroAsAbsent) {
  for (Row& row : problem.rows) {
    if (row.weight == 0) row.margins[0] = INFINITY;
  }
  EXPECT_EQ(problem.score(metric), problem.without_weightless_rows().score(metric));
  for (Row& row : problem.rows) row.weight = 0;
  EXPECT_TRUE(std::isnan(problem.score(metric)));
  EXPECT_TRUE(std::isnan(problem.without_weightless_rows().score(metric)));
}

}  // namespace
}  // namespace kindling::testing
