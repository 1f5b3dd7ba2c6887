#include <gtest/gtest.h>

#include <cmath>

#include "objective/problem.h"

namespace kindling::testing {
namespace {

using Margins = std::vector<double>;
using RowFormula = std::function<double(const Margins& margins, const std::vector<float>& labels)>;

constexpr double step = 1e-4;

// Compares with central differences. The hessian should be `hessian_factor` times the second
// difference, and a factor of zero says that the objective uses a stand-in.
void expect_derivatives_of(const Problem& problem, double hessian_factor, const RowFormula& loss) {
  const Gradients actual = problem.differentiate();
  size_t index = 0;
  for (const Row& row : problem.rows) {
    for (size_t output = 0; output < row.margins.size(); ++output, ++index) {
      const auto at = [&](double offset) {
        Margins margins(row.margins.begin(), row.margins.end());
        margins[output] += offset;
        return row.weight * loss(margins, row.labels);
      };
      const double gradient = (at(step) - at(-step)) / (2 * step);
      const double hessian = hessian_factor * (at(step) - 2 * at(0) + at(-step)) / (step * step);
      ASSERT_NEAR(actual.gradients[index], gradient, 2e-5 * (1 + std::abs(gradient))) << index;
      if (hessian_factor == 0) continue;
      ASSERT_NEAR(actual.hessians[index], std::max(hessian, 0.0), 1e-4 * (1 + std::abs(hessian)))
          << index;
    }
  }
}

RowFormula each_output(const std::function<double(double margin, double label)>& loss) {
  return [=](const Margins& margins, const std::vector<float>& labels) {
    double sum = 0;
    for (size_t output = 0; output < margins.size(); ++output) {
      sum += loss(margins[output], labels[output]);
    }
    return sum;
  };
}

Problem sample(KindlingObjectiveKind kind) { return Problem::random(kind, 200, true); }

TEST(Derivatives, OfSquaredErrors) {
  expect_derivatives_of(sample(KINDLING_OBJECTIVE_KIND_SQUARED_ERROR), 1,
                        each_output([](double m, double y) { return (m - y) * (m - y) / 2; }));
}

TEST(Derivatives, OfSquaredLogErrorKeepALargeValuesStepAboveMinusOne) {
  const RowFormula loss =
      each_output([](double m, double y) { return std::pow(std::log((1 + m) / (1 + y)), 2) / 2; });
  Problem problem = sample(KINDLING_OBJECTIVE_KIND_SQUARED_LOG_ERROR);
  expect_derivatives_of(problem, 0, loss);
  for (Row& row : problem.rows) {
    for (float& margin : row.margins) margin = std::min(margin, 1.5F);
  }
  expect_derivatives_of(problem, 1, loss);

  const Gradients far = Problem::of(problem.objective.kind, {0}, {999}).differentiate();
  EXPECT_NEAR(999 - far.gradients[0] / far.hessians[0], -1, 1e-3);
}

TEST(Derivatives, OfLogisticLossesWithScaledPositives) {
  for (const auto kind :
       {KINDLING_OBJECTIVE_KIND_LOGISTIC_REGRESSION, KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC,
        KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW}) {
    Problem problem = sample(kind);
    problem.objective.scale_positive_weight = 3;
    expect_derivatives_of(problem, 1, each_output([](double m, double y) {
                            return (y == 1 ? 3 : 1) * (std::log1p(std::exp(m)) - y * m);
                          }));
  }
}

TEST(Derivatives, OfTheHinge) {
  expect_derivatives_of(
      sample(KINDLING_OBJECTIVE_KIND_BINARY_HINGE), 0,
      each_output([](double m, double y) { return std::max(0.0, 1 - (2 * y - 1) * m); }));
}

TEST(Derivatives, OfLogLinks) {
  expect_derivatives_of(sample(KINDLING_OBJECTIVE_KIND_POISSON), std::exp(0.7),
                        each_output([](double m, double y) { return std::exp(m) - y * m; }));
  expect_derivatives_of(sample(KINDLING_OBJECTIVE_KIND_GAMMA), 1,
                        each_output([](double m, double y) { return y * std::exp(-m) + m; }));
  Problem tweedie = sample(KINDLING_OBJECTIVE_KIND_TWEEDIE);
  tweedie.objective.tweedie_variance_power = 1.25F;
  expect_derivatives_of(tweedie, 1, each_output([](double m, double y) {
                          return std::exp(0.75 * m) / 0.75 + y * std::exp(-0.25 * m) / 0.25;
                        }));
}

// 1 + log2(distance) / 256, with the logarithm straight between powers of two.
double grade(double distance) {
  const int exponent = std::ilogb(distance);
  return 1 + (exponent + std::ldexp(distance, -exponent) - 1) / 256;
}

void expect_gradients_of(const Problem& problem,
                         const std::function<double(double residual, size_t output)>& gradient) {
  const Gradients actual = problem.differentiate();
  size_t index = 0;
  for (const Row& row : problem.rows) {
    for (size_t output = 0; output < row.margins.size(); ++output, ++index) {
      const double residual = row.margins[output] - row.labels[output % row.labels.size()];
      const double expected = residual == 0 ? 0 : row.weight * gradient(residual, output);
      ASSERT_NEAR(actual.gradients[index], expected, 2e-6 * std::abs(expected)) << index;
      ASSERT_EQ(actual.hessians[index], row.weight);
    }
  }
}

TEST(Derivatives, OfRobustLossesAreGradedByDistance) {
  Problem huber = sample(KINDLING_OBJECTIVE_KIND_PSEUDO_HUBER_ERROR);
  huber.objective.huber_slope = 2;
  expect_gradients_of(huber, [](double r, size_t) {
    return 2 * r / std::hypot(2, r) * grade(std::hypot(2, r) / 2);
  });
  expect_gradients_of(sample(KINDLING_OBJECTIVE_KIND_ABSOLUTE_ERROR),
                      [](double r, size_t) { return (r > 0 ? 1 : -1) * grade(std::abs(r)); });
  const Problem quantiles = sample(KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR);
  expect_gradients_of(quantiles, [&](double r, size_t output) {
    return ((r > 0 ? 1.0 : 0.0) - quantiles.objective.alphas[output]) * grade(std::abs(r));
  });
}

TEST(Derivatives, OfExpectilesThroughTheirGaps) {
  const Problem problem = sample(KINDLING_OBJECTIVE_KIND_EXPECTILE_ERROR);
  expect_derivatives_of(problem, 0, [&](const Margins& m, const std::vector<float>& y) {
    double residual = m[0] - y[0];
    double sum = 0;
    for (const size_t output : {0, 1, 2}) {
      if (output > 0) residual += 1e-6 + std::log1p(std::exp(m[output]));
      const double alpha = problem.objective.alphas[output];
      sum += (residual < 0 ? alpha : 1 - alpha) * residual * residual / 2;
    }
    return sum;
  });
}

TEST(Derivatives, OfSoftmax) {
  expect_derivatives_of(sample(KINDLING_OBJECTIVE_KIND_SOFTPROB), 2,
                        [](const Margins& m, const std::vector<float>& y) {
                          return std::log(std::exp(m[0]) + std::exp(m[1]) + std::exp(m[2])) -
                                 m[static_cast<size_t>(y[0])];
                        });
}

TEST(Derivatives, OfSoftmaxSurviveHugeMargins) {
  const Problem problem(KINDLING_OBJECTIVE_KIND_SOFTPROB, {{{0}, {-500, -500}}, {{0}, {0, 500}}});
  EXPECT_EQ(problem.differentiate().gradients, (std::vector<float>{-0.5, 0.5, -1, 1}));
}

struct NoiseFormulas {
  KindlingDistribution distribution;
  double (*survival)(double z);
  double (*log_density)(double z);
};

TEST(Derivatives, OfFailureTimesWithEveryKindOfCensoring) {
  for (const NoiseFormulas& noise : std::vector<NoiseFormulas>{
           {KINDLING_DISTRIBUTION_NORMAL, [](double z) { return std::erfc(z / std::sqrt(2)) / 2; },
            [](double z) { return -z * z / 2; }},
           {KINDLING_DISTRIBUTION_LOGISTIC, [](double z) { return 1 / (1 + std::exp(z)); },
            [](double z) { return z - 2 * std::log1p(std::exp(z)); }},
           {KINDLING_DISTRIBUTION_EXTREME, [](double z) { return std::exp(-std::exp(z)); },
            [](double z) { return z - std::exp(z); }}}) {
    Problem problem = sample(KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT);
    problem.objective.aft_distribution = noise.distribution;
    problem.objective.aft_scale = 2;
    expect_derivatives_of(problem, 1, [&](const Margins& m, const std::vector<float>& y) {
      const auto z = [&](double time) { return (std::log(time) - m[0]) / 2; };
      return y[0] == y[1] ? -noise.log_density(z(y[0]))
                          : -std::log(noise.survival(z(y[0])) - noise.survival(z(y[1])));
    });
  }
}

TEST(Derivatives, OfFailureTimesReachTheirLimitsFarFromTheLabel) {
  Problem problem(KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT,
                  {{{1, 1}, {-900}}, {{1, INFINITY}, {-900}}, {{0, 1}, {900}}, {{1, 2}, {900}}});
  EXPECT_EQ(problem.differentiate().gradients, (std::vector<float>{-15, -15, 15, 15}));
  EXPECT_EQ(problem.differentiate().hessians, (std::vector<float>{1, 1, 1, 1}));
  problem.objective.aft_distribution = KINDLING_DISTRIBUTION_LOGISTIC;
  EXPECT_EQ(problem.differentiate().gradients, (std::vector<float>{-1, -1, 1, 1}));
  EXPECT_EQ(problem.differentiate().hessians, std::vector<float>(4, 1e-16F));
  problem.objective.aft_distribution = KINDLING_DISTRIBUTION_EXTREME;
  EXPECT_EQ(problem.differentiate().gradients, (std::vector<float>{-15, -15, 1, 1}));
  EXPECT_EQ(problem.differentiate().hessians, (std::vector<float>{15, 15, 1e-16F, 1e-16F}));
}

TEST(Derivatives, OfCoxCountAWeightAsRepeatedRows) {
  Problem weighted = Problem::random(KINDLING_OBJECTIVE_KIND_SURVIVAL_COX, 60, false);
  Problem repeated = weighted;
  for (size_t row = 0; row < 20; ++row) {
    weighted.rows[row].weight = 3;
    repeated.rows.insert(repeated.rows.end(), 2, Row(repeated.rows[row]));
  }
  const Gradients actual = weighted.differentiate();
  const Gradients expected = repeated.differentiate();
  for (size_t row = 0; row < weighted.rows.size(); ++row) {
    EXPECT_NEAR(actual.gradients[row], weighted.rows[row].weight * expected.gradients[row], 1e-5);
    EXPECT_NEAR(actual.hessians[row], weighted.rows[row].weight * expected.hessians[row], 1e-5);
  }
  const KindlingMetric loss{KINDLING_METRIC_KIND_COX_LOSS, NAN, 0};
  EXPECT_NEAR(weighted.score(loss), repeated.score(loss), 1e-9);
}

TEST(Derivatives, OfCoxWithTiedTimes) {
  const Problem problem = Problem::random(KINDLING_OBJECTIVE_KIND_SURVIVAL_COX, 60, false);
  const Gradients actual = problem.differentiate();
  for (size_t moved = 0; moved < problem.rows.size(); ++moved) {
    const auto at = [&](double offset) {
      const auto margin = [&](const Row& row) {
        return row.margins[0] + (&row == &problem.rows[moved] ? offset : 0);
      };
      double loss = 0;
      for (const Row& event : problem.rows) {
        double at_risk = 0;
        for (const Row& row : problem.rows) {
          if (std::abs(row.labels[0]) >= event.labels[0]) at_risk += std::exp(margin(row));
        }
        if (event.labels[0] > 0) loss += std::log(at_risk) - margin(event);
      }
      return loss;
    };
    EXPECT_NEAR(actual.gradients[moved], (at(step) - at(-step)) / (2 * step), 1e-5);
    EXPECT_NEAR(actual.hessians[moved], (at(step) - 2 * at(0) + at(-step)) / (step * step), 1e-4);
  }
}

}  // namespace
}  // namespace kindling::testing
