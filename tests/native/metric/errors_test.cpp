#include <gtest/gtest.h>

#include <cmath>

#include "api/dataset_handle.h"
#include "objective/problem.h"

namespace kindling::testing {
namespace {

std::string failure(KindlingObjectiveKind objective, KindlingMetricKind metric,
                    double parameter = NAN) {
  return failure_of([&] { Problem::random(objective, 20, false).score({metric, parameter, 0}); });
}

TEST(MetricErrors, SayWhatTheMetricNeeds) {
  EXPECT_EQ(failure(KINDLING_OBJECTIVE_KIND_SOFTPROB, KINDLING_METRIC_KIND_LOG_LOSS),
            "logloss does not score classes. Use mlogloss, merror, auc or aucpr.");
  EXPECT_EQ(failure(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, KINDLING_METRIC_KIND_MULTICLASS_ERROR),
            "merror needs a prediction for each class, but the model gives one a row. Use error.");
  EXPECT_EQ(failure(KINDLING_OBJECTIVE_KIND_SOFTPROB, KINDLING_METRIC_KIND_NDCG),
            "ndcg needs one prediction a row, but the model gives 3.");
  EXPECT_EQ(failure(KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT, KINDLING_METRIC_KIND_RMSE),
            "rmse needs 1 label a row, but the data has 2.");
  EXPECT_EQ(failure(KINDLING_OBJECTIVE_KIND_RANK_NDCG, KINDLING_METRIC_KIND_NDCG, 0),
            "The cutoff of ndcg is 0, but it must be a whole number of 1 or more.");
  EXPECT_EQ(failure(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, KINDLING_METRIC_KIND_AMS),
            "ams needs the fraction of rows to select, from 0 to 1, as in ams@0.15.");
  EXPECT_EQ(failure(KINDLING_OBJECTIVE_KIND_GAMMA, static_cast<KindlingMetricKind>(31)),
            "The metric kind 31 is unknown.");
}

TEST(MetricErrors, NameALabelOutsideTheDomain) {
  const Problem problem = Problem::of(KINDLING_OBJECTIVE_KIND_SQUARED_ERROR, {1, -3});
  EXPECT_EQ(failure_of([&] {
              problem.score({KINDLING_METRIC_KIND_AUC, NAN, 0});
            }),
            "row 1: The label is -3, but auc needs labels from 0 to 1.");
}

TEST(MetricErrors, AnyPairOfObjectiveAndMetricScoresOrExplains) {
  int32_t scored = 0;
  for (const KindlingObjectiveKind objective : all_objective_kinds()) {
    for (int32_t metric = 0; metric <= KINDLING_METRIC_KIND_EXPECTILE; ++metric) {
      const std::string message = failure(objective, static_cast<KindlingMetricKind>(metric), 1);
      EXPECT_EQ(message.back(), '.') << message;
      scored += message == "Nothing failed." ? 1 : 0;
    }
  }
  EXPECT_GT(scored, 200);
}

TEST(DatasetScore, TakesRowMajorMarginsAndChecksThem) {
  const std::vector<float> labels{1, 2, 3, 4};
  KindlingDatasetDescription description{};
  description.row_count = 2;
  description.column_count = 1;
  description.label_width = 2;
  description.labels = labels.data();
  const KindlingDataset dataset{std::make_shared<Dataset>(description)};
  const KindlingObjective objective = Problem(KINDLING_OBJECTIVE_KIND_ABSOLUTE_ERROR).objective;
  const KindlingMetric metric{KINDLING_METRIC_KIND_MAE, NAN, 0};
  double result = 0;
  const auto call = [&](const float* margins, int64_t count) {
    return kindling_dataset_score(&dataset, &objective, &metric, margins, count, 2, &result);
  };

  std::vector<float> margins{1, 2, 3, 6};
  ASSERT_EQ(call(margins.data(), 4), KINDLING_STATUS_OK);
  EXPECT_EQ(result, 0.5);
  EXPECT_EQ(call(margins.data(), 3), KINDLING_STATUS_INVALID_ARGUMENT);
  EXPECT_EQ(call(nullptr, 4), KINDLING_STATUS_INVALID_ARGUMENT);
  margins[2] = NAN;
  EXPECT_EQ(call(margins.data(), 4), KINDLING_STATUS_INVALID_DATA);
  KindlingError error{};
  kindling_last_error(&error);
  EXPECT_EQ(error.row, 1);
}

}  // namespace
}  // namespace kindling::testing
