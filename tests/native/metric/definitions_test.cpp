#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "objective/problem.h"

namespace kindling::testing {
namespace {

Problem sample(KindlingObjectiveKind kind) { return Problem::random(kind, 300, true); }

double mean_over_rows(const Problem& problem, const std::function<double(const Row&)>& term) {
  double sum = 0;
  double weight = 0;
  for (const Row& row : problem.rows) {
    sum += row.weight * term(row);
    weight += row.weight;
  }
  return sum / weight;
}

void expect_score(const Problem& problem, KindlingMetricKind kind, double expected,
                  double parameter = NAN) {
  EXPECT_NEAR(problem.score({kind, parameter, 0}), expected, 1e-6 * (1 + std::abs(expected)))
      << "metric " << kind;
}

TEST(Metrics, OfRegressionSeeValuesAndWeights) {
  Problem problem = sample(KINDLING_OBJECTIVE_KIND_GAMMA);
  problem.objective.huber_slope = 2;
  const auto mean = [&](double (*loss)(double value, double label)) {
    return mean_over_rows(
        problem, [&](const Row& row) { return loss(std::exp(row.margins[0]), row.labels[0]); });
  };
  expect_score(problem, KINDLING_METRIC_KIND_RMSE,
               std::sqrt(mean([](double p, double y) { return (p - y) * (p - y); })));
  expect_score(
      problem, KINDLING_METRIC_KIND_RMSLE,
      std::sqrt(mean([](double p, double y) { return std::pow(std::log((1 + p) / (1 + y)), 2); })));
  expect_score(problem, KINDLING_METRIC_KIND_MAE,
               mean([](double p, double y) { return std::abs(p - y); }));
  expect_score(problem, KINDLING_METRIC_KIND_MAPE,
               mean([](double p, double y) { return std::abs(p / y - 1); }));
  expect_score(problem, KINDLING_METRIC_KIND_MPHE,
               mean([](double p, double y) { return 2 * std::hypot(2, p - y) - 4; }));
  expect_score(problem, KINDLING_METRIC_KIND_POISSON_LOSS,
               mean([](double p, double y) { return std::lgamma(y + 1) + p - y * std::log(p); }));
  expect_score(problem, KINDLING_METRIC_KIND_GAMMA_LOSS,
               mean([](double p, double y) { return y / p + std::log(p); }));
  expect_score(problem, KINDLING_METRIC_KIND_GAMMA_DEVIANCE, mean([](double p, double y) {
                 return 2 * (std::log((p + 1e-6) / (y + 1e-6)) + (y + 1e-6) / (p + 1e-6) - 1);
               }));
  expect_score(problem, KINDLING_METRIC_KIND_TWEEDIE_LOSS,
               mean([](double p, double y) { return 2 * (y + p) / std::sqrt(p); }));
  expect_score(problem, KINDLING_METRIC_KIND_TWEEDIE_LOSS,
               mean([](double p, double y) { return p - y * std::log(p); }), 1);
}

TEST(Metrics, AverageOverTargetsAndDoNotOverflow) {
  const Problem problem(KINDLING_OBJECTIVE_KIND_SQUARED_ERROR, {{{1e30F, 7e30F}, {0, 0}}});
  expect_score(problem, KINDLING_METRIC_KIND_RMSE, 5e30);
}

TEST(Metrics, OfQuantilesAndExpectilesAverageOverAlphas) {
  const Problem problem(KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR, {{{2}, {5, 0, 1}}});
  expect_score(problem, KINDLING_METRIC_KIND_QUANTILE, (0.1 * 2 + 0.5 * 1 + 0.25 * 3) / 3);
  expect_score(problem, KINDLING_METRIC_KIND_EXPECTILE, (0.1 * 4 + 0.5 * 1 + 0.25 * 9) / 3);
}

TEST(Metrics, OfTwoClassesSeeProbabilities) {
  const Problem problem = sample(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC);
  const auto probability = [](const Row& row) { return 1 / (1 + std::exp(-row.margins[0])); };
  expect_score(problem, KINDLING_METRIC_KIND_LOG_LOSS, mean_over_rows(problem, [&](const Row& row) {
                 return -std::log(row.labels[0] == 1 ? probability(row) : 1 - probability(row));
               }));
  const auto error_at = [&](double threshold) {
    return mean_over_rows(problem, [&](const Row& row) {
      return (probability(row) > threshold) != (row.labels[0] == 1);
    });
  };
  expect_score(problem, KINDLING_METRIC_KIND_ERROR, error_at(0.5));
  expect_score(problem, KINDLING_METRIC_KIND_ERROR, error_at(0.7), 0.7);
  expect_score(Problem::of(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, {0}, {500}),
               KINDLING_METRIC_KIND_LOG_LOSS, -std::log(1e-16));
}

TEST(Metrics, OfManyClassesSeeProbabilitiesEvenForSoftmax) {
  const Problem problem = sample(KINDLING_OBJECTIVE_KIND_SOFTMAX);
  expect_score(problem, KINDLING_METRIC_KIND_MULTICLASS_LOG_LOSS,
               mean_over_rows(problem, [](const Row& row) {
                 double total = 0;
                 for (const double margin : row.margins) total += std::exp(margin);
                 return std::log(total) - row.margins[static_cast<size_t>(row.labels[0])];
               }));
  expect_score(problem, KINDLING_METRIC_KIND_MULTICLASS_ERROR,
               mean_over_rows(problem, [](const Row& row) {
                 const auto best = std::max_element(row.margins.begin(), row.margins.end());
                 return static_cast<float>(best - row.margins.begin()) != row.labels[0];
               }));
}

TEST(Metrics, AucIsTheChanceThatAPositiveOutranksANegative) {
  const Problem problem = Problem::random(KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW, 900, true);
  double wins = 0;
  double pairs = 0;
  for (const Row& positive : problem.rows) {
    for (const Row& negative : problem.rows) {
      if (positive.labels <= negative.labels) continue;
      const double weight = double{positive.weight} * negative.weight;
      pairs += weight;
      if (positive.margins == negative.margins) wins += weight / 2;
      if (positive.margins > negative.margins) wins += weight;
    }
  }
  expect_score(problem, KINDLING_METRIC_KIND_AUC, wins / pairs);
}

TEST(Metrics, AucPrIntegratesPrecisionThroughTies) {
  // The second positive ties with a negative, after one of each: precision is (1 + t) / (2 + 2t).
  // The third comes after two of each: (2 + t) / (4 + t).
  const Problem problem =
      Problem::of(KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW, {1, 0, 1, 0, 1}, {4, 3, 2, 2, 1});
  expect_score(problem, KINDLING_METRIC_KIND_AUC_PR, (1 + 0.5 + 1 - 2 * std::log(1.25)) / 3);
}

TEST(Metrics, AreasAverageOverTargetsOrTheClassesPresent) {
  const Problem targets(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC,
                        {{{1, 0}, {1, 0}}, {{0, 1}, {0, 0}}});
  expect_score(targets, KINDLING_METRIC_KIND_AUC, 0.75);
  // Class 0 has an area of 1/2 and two rows, class 1 has an area of 1 and one row.
  const Problem classes(KINDLING_OBJECTIVE_KIND_SOFTPROB,
                        {{{0}, {5, 0, 0}}, {{0}, {-5, 0, 5}}, {{1}, {0, 1, 0}}});
  expect_score(classes, KINDLING_METRIC_KIND_AUC, 2.0 / 3);
}

TEST(Metrics, AreNaNWhereUndefined) {
  const Problem one_class = Problem::of(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, {1, 1}, {0, 1});
  EXPECT_TRUE(std::isnan(one_class.score({KINDLING_METRIC_KIND_AUC, NAN, 0})));
  EXPECT_TRUE(std::isnan(one_class.score({KINDLING_METRIC_KIND_AUC_PR, NAN, 0})));
}

TEST(Metrics, AmsSelectsAFractionOrTheBestThreshold) {
  const auto ams = [](double s, double b) {
    return std::sqrt(2 * ((s + b + 10) * std::log(1 + s / (b + 10)) - s));
  };
  const Problem problem = Problem::of(KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW,
                                      {1, 0, 1, 1, 0, 0, 0, 0}, {9, 8, 8, 7, 6, 5, 4, 3});
  expect_score(problem, KINDLING_METRIC_KIND_AMS, ams(3, 3), 0.75);
  expect_score(problem, KINDLING_METRIC_KIND_AMS, ams(1.5, 0.5), 0.25);
  expect_score(problem, KINDLING_METRIC_KIND_AMS, ams(3, 1), 0);
}

TEST(Metrics, OfRankingAverageOverWeightedQueries) {
  // The first query ranks its labels 0, 1, 1. The second has no relevant row.
  Problem problem(
      KINDLING_OBJECTIVE_KIND_RANK_MAP,
      {{{1}, {1}, 1, 0}, {{0}, {3}, 1, 0}, {{1}, {2}, 1, 0}, {{0}, {0}, 3, 1}, {{0}, {1}, 3, 1}});
  const double second = 1 / std::log2(3);
  expect_score(problem, KINDLING_METRIC_KIND_NDCG, ((second + 0.5) / (1 + second) + 3) / 4);
  expect_score(problem, KINDLING_METRIC_KIND_NDCG, (second / (1 + second) + 3) / 4, 2);
  expect_score(problem, KINDLING_METRIC_KIND_MAP, ((0.5 + 2.0 / 3) / 2 + 3) / 4);
  expect_score(problem, KINDLING_METRIC_KIND_MAP, 0.75, 1);
  expect_score(problem, KINDLING_METRIC_KIND_PRECISION, 0.5 / 4, 2);
  EXPECT_EQ(problem.score({KINDLING_METRIC_KIND_MAP, 2, 1}), 0.25 / 4);

  // Only the first query has areas. Its two pairs of different labels are now lost and tied.
  problem.rows[1].margins = {2};
  expect_score(problem, KINDLING_METRIC_KIND_AUC, 0.5 / 2);
  expect_score(problem, KINDLING_METRIC_KIND_AUC_PR, (0.5 + 1 - std::log(1.5)) / 2);
}

TEST(Metrics, OfRankingAreTheMeanOverEveryOrderOfTiedRows) {
  const std::vector<float> labels{1, 0, 1, 1, 0, 1};
  const std::vector<float> scores{30, 20, 20, 20, 10, 10};
  const Problem tied = Problem::of(KINDLING_OBJECTIVE_KIND_RANK_MAP, labels, scores);
  for (const auto kind : {KINDLING_METRIC_KIND_NDCG, KINDLING_METRIC_KIND_MAP,
                          KINDLING_METRIC_KIND_PRECISION, KINDLING_METRIC_KIND_AUC}) {
    for (const double cutoff : {2, 3, 5, 32}) {
      std::vector<float> nudges{0, 1, 2, 3, 4, 5};
      double sum = 0;
      do {
        Problem untied = tied;
        for (size_t row = 0; row < nudges.size(); ++row) untied.rows[row].margins[0] += nudges[row];
        sum += untied.score({kind, cutoff, 0});
      } while (std::next_permutation(nudges.begin(), nudges.end()));
      expect_score(tied, kind, sum / 720, cutoff);
    }
  }
}

TEST(Metrics, SeeTheProbabilitiesOfLogOddsAndTheOrderOfHingeMargins) {
  const Problem raw = Problem::of(KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW, {1}, {0.25});
  expect_score(raw, KINDLING_METRIC_KIND_LOG_LOSS, std::log1p(std::exp(-0.25)));
  expect_score(raw, KINDLING_METRIC_KIND_ERROR, 0);
  for (const auto kind :
       {KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW, KINDLING_OBJECTIVE_KIND_BINARY_HINGE}) {
    expect_score(Problem::of(kind, {0, 1}, {30, 40}), KINDLING_METRIC_KIND_AUC, 1);
  }
}

TEST(Metrics, NdcgHasThreeKindsOfGainAndStopsAt32ByDefault) {
  Problem graded = Problem::of(KINDLING_OBJECTIVE_KIND_RANK_NDCG, {1, 3}, {1, 0});
  expect_score(graded, KINDLING_METRIC_KIND_NDCG, 1.0 / 7, 1);
  graded.objective.exponential_gain = 0;
  expect_score(graded, KINDLING_METRIC_KIND_NDCG, 1.0 / 3, 1);
  const double gains[] = {0, 2, 3, 10};
  graded.objective.label_gains = gains;
  graded.objective.label_gain_count = 4;
  expect_score(graded, KINDLING_METRIC_KIND_NDCG, 2.0 / 10, 1);

  Problem last = Problem::of(KINDLING_OBJECTIVE_KIND_RANK_NDCG, std::vector<float>(33));
  last.rows.back() = {{1}, {-1}};
  expect_score(last, KINDLING_METRIC_KIND_NDCG, 0);
  expect_score(last, KINDLING_METRIC_KIND_NDCG, 1 / std::log2(34), INFINITY);
}

TEST(Metrics, CoxKeepsTiedAndCensoredRowsAtRisk) {
  const Problem problem = Problem::of(KINDLING_OBJECTIVE_KIND_SURVIVAL_COX, {2, -2, 1, -0.5},
                                      {0, std::log(2.0F), std::log(3.0F), 5});
  expect_score(problem, KINDLING_METRIC_KIND_COX_LOSS, (std::log(3) + std::log(2)) / 2);
}

TEST(Metrics, OfFailureTimesSeeMargins) {
  Problem problem(KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT,
                  {{{3, 3}, {0}}, {{3, INFINITY}, {0}}, {{0, 3}, {0}}, {{1, 3}, {0}}});
  problem.objective.aft_distribution = KINDLING_DISTRIBUTION_LOGISTIC;
  // With this noise and a margin of zero, the chance of a time below t is t / (1 + t).
  expect_score(problem, KINDLING_METRIC_KIND_AFT_LOSS, -std::log(0.0625 * 0.25 * 0.75 * 0.25) / 4);
  expect_score(problem, KINDLING_METRIC_KIND_INTERVAL_ACCURACY, 0.5);
}

}  // namespace
}  // namespace kindling::testing
