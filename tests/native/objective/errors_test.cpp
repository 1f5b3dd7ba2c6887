#include <gtest/gtest.h>

#include <cmath>

#include "objective/problem.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

std::string failure_to_start(const Problem& problem) {
  return failure_of([&] {
    problem.base_scores();
    problem.differentiate();
  });
}

std::string failure_of_label(KindlingObjectiveKind kind, float label) {
  return failure_to_start(Problem::of(kind, {1, label, label}));
}

TEST(ObjectiveErrors, NameTheFirstBadLabelAndWhatIsAllowed) {
  EXPECT_EQ(failure_of_label(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, -1),
            "row 1: The label is -1, but binary:logistic needs labels from 0 to 1.");
  EXPECT_EQ(failure_of_label(KINDLING_OBJECTIVE_KIND_GAMMA, 0),
            "row 1: The label is 0, but reg:gamma needs finite labels above 0.");
  EXPECT_EQ(failure_of_label(KINDLING_OBJECTIVE_KIND_POISSON, -0.5),
            "row 1: The label is -0.5, but count:poisson needs finite labels of 0 or more.");
  EXPECT_EQ(failure_of_label(KINDLING_OBJECTIVE_KIND_SQUARED_LOG_ERROR, -1),
            "row 1: The label is -1, but reg:squaredlogerror needs finite labels above -1.");
  EXPECT_EQ(failure_of_label(KINDLING_OBJECTIVE_KIND_RANK_MAP, 0.5),
            "row 1: The label is 0.5, but rank:map needs labels of 0 or 1.");
  EXPECT_EQ(failure_of_label(KINDLING_OBJECTIVE_KIND_RANK_NDCG, 32),
            "row 1: The label is 32, but rank:ndcg needs whole numbers from 0 to 31, unless "
            "ndcg_exp_gain is false.");
  EXPECT_EQ(failure_to_start(Problem(KINDLING_OBJECTIVE_KIND_SOFTMAX, {{{2}, {0, 0}}})),
            "row 0: The label is 2, but multi:softmax needs whole numbers from 0 to 1 (num_class "
            "is 2).");
  EXPECT_EQ(failure_to_start(Problem(KINDLING_OBJECTIVE_KIND_BINARY_HINGE,
                                     {{{0, 7}, {0, 0}}, {{5, 0}, {0, 0}}})),
            "row 0: The label is 7, but binary:hinge needs labels from 0 to 1.");
}

TEST(ObjectiveErrors, RefuseAnInfiniteLabelOrAWrongNumberOfLabels) {
  for (const KindlingObjectiveKind kind : all_objective_kinds()) {
    Problem problem = Problem::random(kind, 5, false);
    problem.rows[3].labels[0] = INFINITY;
    EXPECT_EQ(failure_to_start(problem).rfind("row 3: The label", 0), 0U) << kind;
    for (Row& row : problem.rows) row.labels.assign(4, 1);
    EXPECT_NE(failure_to_start(problem).find("but the data has 4."), std::string::npos) << kind;
  }
}

TEST(ObjectiveErrors, RefuseImpossibleTimeBounds) {
  const auto failure = [](float lower, float upper) {
    return failure_to_start(Problem(KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT, {{{lower, upper}, {0}}}));
  };
  EXPECT_EQ(failure(0, INFINITY), "Nothing failed.");
  EXPECT_EQ(failure(-1, 2),
            "row 0: The label's lower bound is -1, but survival:aft needs a finite one of 0 or "
            "more.");
  EXPECT_EQ(failure(3, 2),
            "row 0: The label's bounds are 3 and 2, but survival:aft needs an upper bound that is "
            "above 0 and not below the lower.");
  EXPECT_NE(failure(0, 0), "Nothing failed.");
}

TEST(ObjectiveErrors, NameABadParameter) {
  const auto expect = [](KindlingObjectiveKind kind, auto field, auto value, const char* start) {
    KindlingObjective parameters = Problem(kind).objective;
    parameters.*field = value;
    const std::string message = failure_of([&] { make_objective(parameters); });
    EXPECT_EQ(message.rfind(start, 0), 0U) << message;
  };
  using P = KindlingObjective;
  const std::vector<float> unsorted{0.5F, 0.1F, 0.9F};
  const std::vector<float> too_high{0.1F, 0.5F, 90};
  expect(KINDLING_OBJECTIVE_KIND_SOFTMAX, &P::output_count, 0, "The objective has 0 outputs");
  expect(KINDLING_OBJECTIVE_KIND_RANK_MAP, &P::output_count, 2, "Ranking and survival");
  expect(KINDLING_OBJECTIVE_KIND_RANK_MAP, &P::pairs_per_sample, 0, "lambdarank_num_pair");
  expect(KINDLING_OBJECTIVE_KIND_BINARY_HINGE, &P::scale_positive_weight, NAN, "scale_pos_weight");
  expect(KINDLING_OBJECTIVE_KIND_PSEUDO_HUBER_ERROR, &P::huber_slope, 0, "huber_slope is 0");
  expect(KINDLING_OBJECTIVE_KIND_POISSON, &P::poisson_max_delta_step, -1, "max_delta_step is -1");
  expect(KINDLING_OBJECTIVE_KIND_TWEEDIE, &P::tweedie_variance_power, 3, "The Tweedie variance");
  expect(KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT, &P::aft_scale, 0, "aft_loss_distribution_scale");
  expect(KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR, &P::alphas, nullptr, "quantile_alpha is not set");
  expect(KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR, &P::alphas, unsorted.data(),
         "quantile_alpha must");
  expect(KINDLING_OBJECTIVE_KIND_EXPECTILE_ERROR, &P::alphas, too_high.data(),
         "expectile_alpha holds 90");
  expect(KINDLING_OBJECTIVE_KIND_GAMMA, &P::kind, static_cast<KindlingObjectiveKind>(31),
         "The objective kind 31 is unknown");
}

TEST(ObjectiveErrors, NameABaseScoreOutsideTheLink) {
  const auto failure = [](KindlingObjectiveKind kind, float score) {
    return failure_of([&] { make_objective(Problem(kind).objective)->to_margins({&score, 1}); });
  };
  EXPECT_EQ(failure(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, 2),
            "base_score is 2, but binary:logistic needs a probability from 0 to 1.");
  EXPECT_EQ(failure(KINDLING_OBJECTIVE_KIND_GAMMA, 0),
            "base_score is 0, but reg:gamma needs one above 0.");
  EXPECT_NE(failure(KINDLING_OBJECTIVE_KIND_SQUARED_ERROR, NAN), "Nothing failed.");
}

TEST(ObjectiveErrors, RefuseWhatWouldDependOnTheShards) {
  const auto failure = [](KindlingObjectiveKind kind) {
    return failure_of([&] {
      run_workers(2, 1, InstructionSet::portable, [&](const Context& context) {
        Problem::of(kind, {1, 0}).differentiate(context);
      });
    });
  };
  EXPECT_EQ(failure(KINDLING_OBJECTIVE_KIND_SURVIVAL_COX),
            "survival:cox compares each row with all others, so it needs one worker, not 2. Use "
            "survival:aft with several workers.");
  EXPECT_EQ(failure(KINDLING_OBJECTIVE_KIND_RANK_NDCG),
            "rank:ndcg needs query groups when there are several workers.");
}

TEST(ObjectiveErrors, RefuseUnequalWeightsInTheOneImplicitQuery) {
  const Problem problem(KINDLING_OBJECTIVE_KIND_RANK_NDCG, {{{1}, {0}, 1}, {{0}, {0}, 2}});
  EXPECT_EQ(failure_to_start(problem).rfind("row 1: The weight is 2", 0), 0U);
}

}  // namespace
}  // namespace kindling::testing
