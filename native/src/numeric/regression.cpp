#include "numeric/regression.h"

#include <cmath>

#include "common/error.h"
#include "math/exact_sum.h"
#include "numeric/least_squares.h"
#include "numeric/moments.h"

namespace kindling::numeric {
namespace {

void check(const KindlingLinearRegressionOptions& options) {
  require_not_negative("regParam", options.penalty);
  require(options.l1_share >= 0 && options.l1_share <= 1, "elasticNetParam is ", options.l1_share,
          ", but it must be from 0 to 1.");
  require(options.max_iterations >= 0 && options.tolerance >= 0,
          "maxIter and tol must not be negative.");
}

// The mean product of two columns: about their means if an intercept takes those, else about zero.
double moment(const Moments& moments, const KindlingLinearRegressionOptions& options, int64_t first,
              int64_t second) {
  return moments.covariance[first][second] +
         (options.fit_intercept != 0 ? 0 : moments.means[first] * moments.means[second]);
}

// A coefficient is the solution's element times its unit.
Quadratic pose(const Moments& moments, const KindlingLinearRegressionOptions& options,
               std::vector<double>& units) {
  const int64_t label = size_of(units);
  const double label_size = std::sqrt(moment(moments, options, label, label));
  const double label_variance = moments.covariance[label][label];
  const double label_spread = label_variance > 0 ? std::sqrt(label_variance) : label_size;

  Quadratic problem{Matrix(label, label), std::vector<double>(label), std::vector<double>(label),
                    std::vector<double>(label)};
  std::vector<double> scales(label);
  for (int64_t row = 0; row < label; ++row) {
    const double variance = moments.covariance[row][row];
    const double penalised = options.standardize != 0 ? variance : 1;
    const double l2 = options.penalty * (1 - options.l1_share) * penalised / label_spread;
    if (variance == 0 || label_size == 0 || std::isinf(l2)) continue;
    scales[row] = 1 / std::sqrt(moment(moments, options, row, row) + l2);
    units[row] = scales[row] * label_size;
    problem.right_side[row] = moment(moments, options, row, label) * scales[row] / label_size;
    problem.l1[row] =
        options.penalty * options.l1_share * std::sqrt(penalised) * scales[row] / label_size;
    // Float32 rounds a value by up to 2^-24 of its magnitude, however small the spread.
    problem.noise[row] =
        (variance + math::square(moments.means[row])) * math::square(0x1p-24 * scales[row]);
    for (int64_t column = 0; column < row; ++column) {
      problem.matrix[row][column] = problem.matrix[column][row] =
          moment(moments, options, row, column) * scales[row] * scales[column];
    }
    problem.matrix[row][row] = 1;
  }
  return problem;
}

// Spark ML's total sum of squares is W - 1 times a variance whose divisor is W - sum(w^2) / W, for
// weights that sum to W. This is the ratio of the two, which is one without weights. It vanishes
// for weights that sum to one, so below two it is left out.
double weight_correction(const Fit& fit) {
  ExactSum sums[2];
  for (const double weight : fit.table.targets().weights) {
    sums[0].add(weight);
    sums[1].add(weight * weight);
  }
  fit.context.communicator.allreduce(as_integers(sums, 2), Reduction::sum);
  const double total = sums[0].value();
  if (total < 2) return 1;
  const double divisor = total - sums[1].value() / total;
  return divisor > 0 ? (total - 1) / divisor : 1;
}

void summarise(const Fit& fit, const Moments& moments,
               const KindlingLinearRegressionOptions& options, Regression& regression) {
  // The residual is this combination of the features and the label.
  std::vector<double> residual = regression.coefficients;
  residual.push_back(-1);
  const int64_t size = size_of(residual);
  const double variance = sum_terms(size, [&](int64_t row) {
    return residual[row] * dot(moments.covariance[row], residual.data(), size);
  });
  const double mean = dot(moments.means.data(), residual.data(), size);
  const bool centred = options.fit_intercept != 0;
  const double error = std::max(0.0, variance) + (centred ? 0 : mean * mean);
  const double total =
      moment(moments, options, size - 1, size - 1) * (centred ? weight_correction(fit) : 1);
  regression.summary.intercept = centred ? 0 - mean : 0;
  regression.summary.root_mean_squared_error = std::sqrt(error);
  regression.summary.r_squared = total > 0 ? 1 - error / total : 1;
}

}  // namespace

Regression fit_regression(const Fit& fit, const KindlingLinearRegressionOptions& options) {
  check(options);
  const Moments moments = find_moments(fit, true);
  std::vector<double> units(fit.table.columns(), 1.0);
  const Quadratic problem = pose(moments, options, units);
  Descent found = options.penalty > 0 && options.l1_share > 0
                      ? descend(problem, units, options.max_iterations, options.tolerance)
                      : Descent{solve_normal_equations(problem, units), 0, true};

  Regression regression{std::move(found.solution), {}};
  for (size_t index = 0; index < units.size(); ++index) {
    regression.coefficients[index] = regression.coefficients[index] * units[index] + 0;  // never -0
  }
  regression.summary.iterations = found.iterations;
  regression.summary.converged = found.converged ? 1 : 0;
  summarise(fit, moments, options, regression);
  return regression;
}

}  // namespace kindling::numeric
