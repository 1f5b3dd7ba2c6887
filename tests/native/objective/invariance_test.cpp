#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "objective/problem.h"
#include "objective/row_loss.h"

namespace kindling::testing {
namespace {

// Enough for several blocks.
constexpr int32_t row_count = 9000;

std::vector<float> slice(const std::vector<float>& values, const Problem& shard) {
  const auto first = values.begin() + shard.first_row * shard.objective.output_count;
  return {first, first + size_of(shard.rows) * shard.objective.output_count};
}

void expect_same_everywhere(const Problem& problem) {
  const std::vector<float> base_scores = problem.base_scores();
  const Gradients expected = problem.differentiate();
  const bool shardable = problem.objective.kind != KINDLING_OBJECTIVE_KIND_SURVIVAL_COX;
  run_everywhere(shardable, [&](const Context& context) {
    const Problem shard = problem.shard(context.communicator);
    EXPECT_EQ(shard.base_scores(context), base_scores);
    const Gradients actual = shard.differentiate(context);
    EXPECT_EQ(actual.gradients, slice(expected.gradients, shard));
    EXPECT_EQ(actual.hessians, slice(expected.hessians, shard));
  });
}

// Each weighted row's margins with their derivatives, in an order that ignores the rows'.
auto sorted_derivatives(const Problem& problem) {
  const Gradients all = problem.differentiate();
  std::vector<std::tuple<float, float, float>> derivatives;
  size_t index = 0;
  for (const Row& row : problem.rows) {
    for (const float margin : row.margins) {
      if (row.weight != 0) {
        derivatives.emplace_back(margin, all.gradients[index], all.hessians[index]);
      } else {
        EXPECT_EQ(std::pair(all.gradients[index], all.hessians[index]), std::pair(0.0F, 0.0F));
      }
      ++index;
    }
  }
  std::sort(derivatives.begin(), derivatives.end());
  return derivatives;
}

class EveryObjective : public ::testing::TestWithParam<KindlingObjectiveKind> {};
INSTANTIATE_TEST_SUITE_P(Kinds, EveryObjective, ::testing::ValuesIn(all_objective_kinds()));

TEST_P(EveryObjective, IsTheSameOnAnyThreadsWorkersAndInstructionSet) {
  expect_same_everywhere(Problem::random(GetParam(), row_count, false));
  expect_same_everywhere(Problem::random(GetParam(), row_count, true));
}

TEST_P(EveryObjective, IgnoresTheOrderOfRows) {
  const Problem problem = Problem::random(GetParam(), row_count, true);
  EXPECT_EQ(problem.reversed().base_scores(), problem.base_scores());
  EXPECT_EQ(sorted_derivatives(problem.reversed()), sorted_derivatives(problem));
}

TEST_P(EveryObjective, TreatsRowsOfWeightZeroAsAbsent) {
  Problem problem = Problem::random(GetParam(), 700, true);
  for (const bool others_weigh_one : {false, true}) {
    for (Row& row : problem.rows) {
      if (row.weight == 0) row.margins[0] = 3e38F;
      if (row.weight != 0 && others_weigh_one) row.weight = 1;
    }
    const Problem fewer = problem.without_weightless_rows();
    EXPECT_EQ(fewer.base_scores(), problem.base_scores());
    EXPECT_EQ(sorted_derivatives(fewer), sorted_derivatives(problem));
  }
}

TEST_P(EveryObjective, StartsFiniteFromEqualLabelsOneRowOrNoWeight) {
  for (const Row& row : Problem::random(GetParam(), 12, true).rows) {
    for (const size_t copies : {1, 5}) {
      Problem problem(GetParam(), std::vector<Row>(copies, row));
      const auto margins = make_objective(problem.objective)->to_margins(problem.base_scores());
      for (Row& copy : problem.rows) copy.margins = margins;
      const Gradients start = problem.differentiate();
      for (const auto& numbers : {margins, start.gradients, start.hessians}) {
        for (const float number : numbers) ASSERT_TRUE(std::isfinite(number));
      }
    }
  }
}

TEST(SampledPairs, AreTheSameOnAnyThreadsAndWorkers) {
  Problem problem = Problem::random(KINDLING_OBJECTIVE_KIND_RANK_NDCG, row_count, true);
  problem.objective.pair_method = KINDLING_PAIR_METHOD_MEAN;
  problem.objective.pairs_per_sample = 2;
  expect_same_everywhere(problem);
}

// A device runs the formula on one row at a time.
TEST(RowLoss, GivesTheSameBitsForOneRowAsForABlock) {
  int32_t compared = 0;
  for (const KindlingObjectiveKind kind : all_objective_kinds()) {
    const Problem problem = Problem::random(kind, 100, true);
    const auto objective = make_objective(problem.objective);
    const RowLoss* loss = objective->row_loss();
    if (loss == nullptr) continue;
    const int32_t outputs = objective->output_count();
    const Gradients expected = problem.differentiate();
    Gradients actual{std::vector<float>(expected.gradients.size()),
                     std::vector<float>(expected.hessians.size())};
    for (size_t index = 0; index < problem.rows.size(); ++index) {
      const Row& row = problem.rows[index];
      const LossRows one{1,
                         outputs,
                         1,
                         row.labels.data(),
                         &row.weight,
                         row.margins.data(),
                         &actual.gradients[index * outputs],
                         &actual.hessians[index * outputs],
                         loss->alphas.data()};
      std::visit([&](auto formula) { differentiate<1>(formula, one); }, loss->formula);
    }
    EXPECT_EQ(actual.gradients, expected.gradients) << kind;
    EXPECT_EQ(actual.hessians, expected.hessians) << kind;
    ++compared;
  }
  EXPECT_EQ(compared, 16);
}

}  // namespace
}  // namespace kindling::testing
