#include <gtest/gtest.h>

#include <cmath>

#include "objective/problem.h"

namespace kindling::testing {
namespace {

using Floats = std::vector<float>;

void expect_close(const Floats& actual, const Floats& expected) {
  ASSERT_EQ(actual.size(), expected.size());
  for (size_t index = 0; index < actual.size(); ++index) {
    EXPECT_NEAR(actual[index], expected[index], 5e-6 * std::abs(expected[index])) << index;
  }
}

Floats values_of(KindlingObjectiveKind kind, Floats margins) {
  const auto objective = make_objective(Problem(kind).objective);
  const int64_t rows = size_of(margins) / objective->output_count();
  objective->to_values(margins.data(), rows, InstructionSet::portable);
  margins.resize(rows * objective->value_count());
  return margins;
}

Floats margins_of(KindlingObjectiveKind kind, const Floats& base_scores) {
  return make_objective(Problem(kind).objective)->to_margins(base_scores);
}

TEST(Links, TurnMarginsIntoValues) {
  const float log3 = std::log(3.0F);
  expect_close(values_of(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, {0, log3}), {0.5, 0.75});
  expect_close(values_of(KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW, {-2}), {-2});
  expect_close(values_of(KINDLING_OBJECTIVE_KIND_BINARY_HINGE, {-1, 0, 0.1F}), {0, 0, 1});
  expect_close(values_of(KINDLING_OBJECTIVE_KIND_SOFTPROB, {0, log3, 0, 900, 0, 900}),
               {0.2F, 0.6F, 0.2F, 0.5, 0, 0.5});
  expect_close(values_of(KINDLING_OBJECTIVE_KIND_SOFTMAX, {0, 1, 2, 5, 5, 1}), {2, 0});
  expect_close(values_of(KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR, {3, -1, 2, 0, 5, 4}),
               {-1, 2, 3, 0, 4, 5});
}

TEST(Links, LeadBackToTheBaseScores) {
  for (const KindlingObjectiveKind kind : all_objective_kinds()) {
    if (kind == KINDLING_OBJECTIVE_KIND_SOFTMAX || kind == KINDLING_OBJECTIVE_KIND_SOFTPROB ||
        kind == KINDLING_OBJECTIVE_KIND_BINARY_HINGE) {
      continue;
    }
    Floats scores{0.2F, 0.3F, 40};
    scores.resize(Problem(kind).objective.output_count);
    expect_close(values_of(kind, margins_of(kind, scores)), scores);
  }
}

TEST(Links, AcceptTheExtremeBaseScoresThatXGBoostSaves) {
  EXPECT_NEAR(margins_of(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, {0})[0], -13.8, 0.1);
  EXPECT_NEAR(margins_of(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, {1})[0], 13.8, 0.1);
  EXPECT_NEAR(margins_of(KINDLING_OBJECTIVE_KIND_POISSON, {0})[0], -87.3, 0.1);
  EXPECT_NEAR(margins_of(KINDLING_OBJECTIVE_KIND_EXPECTILE_ERROR, {1, 1, 1})[2], -13.8, 0.1);
}

TEST(Intercepts, AreWeightedMeans) {
  for (const auto kind :
       {KINDLING_OBJECTIVE_KIND_SQUARED_ERROR, KINDLING_OBJECTIVE_KIND_LOGISTIC_REGRESSION,
        KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW, KINDLING_OBJECTIVE_KIND_GAMMA,
        KINDLING_OBJECTIVE_KIND_POISSON, KINDLING_OBJECTIVE_KIND_TWEEDIE}) {
    const Problem problem(kind, {{{0.25, 1}, {0, 0}, 1}, {{0.75, 0.5}, {0, 0}, 3}});
    EXPECT_EQ(problem.base_scores(), (Floats{0.625, 0.625}));
  }
  EXPECT_EQ(Problem::of(KINDLING_OBJECTIVE_KIND_POISSON, {1e-20F}).base_scores(), Floats{1e-20F});
  EXPECT_EQ(Problem::of(KINDLING_OBJECTIVE_KIND_SQUARED_ERROR, {1e30F, 3, -1e30F}).base_scores(),
            Floats{1});
}

TEST(Intercepts, TakeANewtonStepWhenPositivesAreScaled) {
  Problem problem = Problem::of(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, {0, 1});
  problem.objective.scale_positive_weight = 3;
  expect_close(problem.base_scores(), {1 / (1 + std::exp(-1.0F))});
}

TEST(Intercepts, OfClassesAreCentredLogSharesEvenIfOneIsAbsent) {
  const Problem problem(KINDLING_OBJECTIVE_KIND_SOFTPROB,
                        {{{0}, {0, 0, 0}, 1}, {{2}, {0, 0, 0}, 3}});
  const Floats scores = problem.base_scores();
  EXPECT_NEAR(scores[0] + scores[1] + scores[2], 0, 1e-5);
  expect_close(values_of(KINDLING_OBJECTIVE_KIND_SOFTPROB, scores), {0.25, 1e-6F, 0.75});
}

TEST(Intercepts, OfQuantilesAreTheMiddleOfThoseThatMinimiseTheLoss) {
  Problem problem(KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR);
  for (const float label : {7, -2, 30, 1}) problem.rows.push_back({{label}, {0, 0, 0}});
  EXPECT_EQ(problem.base_scores(), (Floats{-2, 4, 18.5}));
  problem.rows[2].weight = 7;
  EXPECT_EQ(problem.base_scores(), (Floats{-0.5, 30, 30}));
  problem.rows[2].weight = 0.5;
  EXPECT_EQ(problem.base_scores(), (Floats{-2, 1, 7}));
}

TEST(Intercepts, OfExpectilesStepFromTheMean) {
  const Problem problem(KINDLING_OBJECTIVE_KIND_EXPECTILE_ERROR,
                        {{{10}, {0, 0, 0}}, {{20}, {0, 0, 0}}});
  expect_close(problem.base_scores(), {11, 15, 17.5});
}

}  // namespace
}  // namespace kindling::testing
