#include <gtest/gtest.h>

#include <cfloat>
#include <cmath>

#include "objective/problem.h"

namespace kindling::testing {
namespace {

const std::vector<float> grades{0, 2, 1, 0, 3, 1, 0};
const std::vector<float> relevance{0, 1, 1, 0, 0, 1, 0};
const std::vector<float> descending{2, 1.5, 0.75, 0.5, 0, -1, -1.25};

Problem plain(KindlingObjectiveKind kind, const std::vector<float>& labels) {
  Problem problem = Problem::of(kind, labels, descending);
  problem.objective.normalize_lambdas = 0;
  problem.objective.normalize_scores = 0;
  return problem;
}

// Sums each pair's logistic derivatives, times weigh(above, below).
void expect_pairs(const Problem& problem, const std::function<double(size_t, size_t)>& weigh) {
  const size_t size = problem.rows.size();
  std::vector<double> gradients(size);
  std::vector<double> hessians(size);
  for (size_t better = 0; better < size; ++better) {
    for (size_t worse = 0; worse < size; ++worse) {
      if (problem.rows[better].labels <= problem.rows[worse].labels) continue;
      const double wrong = 1 / (1 + std::exp(descending[better] - descending[worse]));
      const double weight = weigh(std::min(better, worse), std::max(better, worse));
      gradients[better] -= wrong * weight;
      gradients[worse] += wrong * weight;
      for (const size_t row : {better, worse}) hessians[row] += 2 * wrong * (1 - wrong) * weight;
    }
  }
  const Gradients actual = problem.differentiate();
  for (size_t row = 0; row < size; ++row) {
    EXPECT_NEAR(actual.gradients[row], gradients[row], 2e-6) << row;
    EXPECT_NEAR(actual.hessians[row], hessians[row], 2e-6) << row;
  }
}

void expect_pairs_weighed_by(const Problem& problem, KindlingMetricKind kind) {
  expect_pairs(problem, [&](size_t above, size_t below) {
    Problem swapped = problem;
    std::swap(swapped.rows[above].margins, swapped.rows[below].margins);
    return std::abs(swapped.score({kind, NAN, 0}) - problem.score({kind, NAN, 0}));
  });
}

TEST(Ranking, WeighsAPairByWhatItsSwapDoesToTheMetric) {
  Problem ndcg = plain(KINDLING_OBJECTIVE_KIND_RANK_NDCG, grades);
  expect_pairs_weighed_by(ndcg, KINDLING_METRIC_KIND_NDCG);
  ndcg.objective.exponential_gain = 0;
  expect_pairs_weighed_by(ndcg, KINDLING_METRIC_KIND_NDCG);
  const double gains[] = {0, 2, 3, 10, 11};
  ndcg.objective.label_gains = gains;
  ndcg.objective.label_gain_count = 5;
  expect_pairs_weighed_by(ndcg, KINDLING_METRIC_KIND_NDCG);
  expect_pairs_weighed_by(plain(KINDLING_OBJECTIVE_KIND_RANK_MAP, relevance),
                          KINDLING_METRIC_KIND_MAP);
}

TEST(Ranking, PairsOnlyTheTopDocumentsAndCanDivideByTheirDistance) {
  Problem problem = plain(KINDLING_OBJECTIVE_KIND_RANK_PAIRWISE, grades);
  problem.objective.pairs_per_sample = 2;
  problem.objective.normalize_scores = 1;
  expect_pairs(problem, [](size_t above, size_t below) {
    return above < 2 ? 1 / (descending[above] - descending[below] + 0.01) : 0;
  });
}

// Queries on both sides of a set of lanes, and margins whose exponentials no float can hold.
TEST(Ranking, KeepsItsPrecisionAtAnyLengthAndMargin) {
  for (const size_t size : {2, 15, 16, 17, 33, 300}) {
    for (const auto& [first, gap] :
         {std::pair(2.0F, 0.01F), {5000.0F, 0.25F}, {0.0F, 7.0F}, {3e38F, 1e35F}}) {
      std::vector<float> labels(size);
      std::vector<float> margins(size);
      for (size_t row = 0; row < size; ++row) {
        labels[row] = static_cast<float>(RandomKey(size).below(row, 3));
        margins[row] = first - static_cast<float>(row) * gap;
      }
      Problem problem = Problem::of(KINDLING_OBJECTIVE_KIND_RANK_PAIRWISE, labels, margins);
      problem.objective.normalize_lambdas = problem.objective.normalize_scores = 0;
      problem.objective.pairs_per_sample = 20;

      std::vector<double> expected(size);
      std::vector<double> magnitudes(size);
      for (size_t above = 0; above < 20; ++above) {
        for (size_t below = above + 1; below < size; ++below) {
          if (labels[above] == labels[below]) continue;
          const double sign = labels[above] > labels[below] ? 1 : -1;
          const double wrong = 1 / (1 + std::exp(sign * (double{margins[above]} - margins[below])));
          expected[above] -= sign * wrong;
          expected[below] += sign * wrong;
          for (const size_t row : {above, below}) magnitudes[row] += wrong;
        }
      }
      run_everywhere(false, [&](const Context& context) {
        const std::vector<float> actual = problem.differentiate(context).gradients;
        for (size_t row = 0; row < size; ++row) {
          EXPECT_NEAR(actual[row], expected[row], 1e-6 * magnitudes[row] + 1e-16)
              << size << " " << gap;
        }
      });
    }
  }
}

TEST(Ranking, GivesATieEvenChancesAtTheLargestMargin) {
  Problem problem = Problem::of(KINDLING_OBJECTIVE_KIND_RANK_PAIRWISE, {1, 0}, {FLT_MAX, FLT_MAX});
  problem.objective.normalize_lambdas = 0;
  EXPECT_FLOAT_EQ(problem.differentiate().gradients[0], -0.5F);
}

TEST(Ranking, NormalisesAQueryByTheLogOfItsLambdas) {
  // Each of the two pairs pushes two documents by a half.
  const Problem problem = Problem::of(KINDLING_OBJECTIVE_KIND_RANK_PAIRWISE, {1, 0, 0});
  EXPECT_FLOAT_EQ(problem.differentiate().gradients[0], -std::log2(3.0F) / 2);
}

TEST(Ranking, SamplesEvenlyAmongTheOtherLabels) {
  Problem problem = Problem::of(KINDLING_OBJECTIVE_KIND_RANK_PAIRWISE, {1, 2, 1, 0});
  problem.objective.pair_method = KINDLING_PAIR_METHOD_MEAN;
  problem.objective.pairs_per_sample = 20'000;
  // The best draws once, and is drawn by each middle document 1 in 2 and by the worst 1 in 3.
  const float best = 0.5F * (1 + 0.5F + 0.5F + 1.0F / 3);
  const std::vector<float> expected{0, -best, 0, best};
  const std::vector<float> actual = problem.differentiate().gradients;
  for (size_t row = 0; row < 4; ++row) EXPECT_NEAR(actual[row], expected[row], 0.02);
}

TEST(Ranking, WeighsAQueryAgainstTheMeanWeight) {
  const Problem problem(
      KINDLING_OBJECTIVE_KIND_RANK_PAIRWISE,
      {{{1}, {0}, 30, 0}, {{0}, {0}, 30, 0}, {{1}, {0}, 10, 1}, {{0}, {0}, 10, 1}});
  const std::vector<float> actual = problem.differentiate().gradients;
  EXPECT_FLOAT_EQ(actual[1], 0.75F);
  EXPECT_FLOAT_EQ(actual[3], 0.25F);
}

}  // namespace
}  // namespace kindling::testing
