#include <gtest/gtest.h>

#include <cmath>

#include "math/random.h"
#include "numeric/cholesky.h"
#include "numeric/eigen.h"
#include "numeric/jacobi.h"
#include "numeric/least_squares.h"
#include "numeric/moments.h"
#include "support/numeric_fits.h"

namespace kindling::numeric {
namespace {

// B B' for a random B with `rank` columns, whose rows share a part of the given size.
Matrix random_gram(int64_t size, int64_t rank, uint64_t seed, double shared = 0) {
  const RandomKey key(seed);
  Matrix factor(size, rank);
  for (int64_t row = 0; row < size; ++row) {
    for (int64_t column = 0; column < rank; ++column) {
      factor[row][column] = key.with(row).fine_uniform(column) - 0.5 + shared;
    }
    divide(factor[row], rank, std::sqrt(dot(factor[row], factor[row], rank)));
  }
  Matrix gram(size, size);
  for (int64_t row = 0; row < size; ++row) {
    for (int64_t column = 0; column < size; ++column) {
      gram[row][column] = dot(factor[row], factor[column], rank);
    }
  }
  return gram;
}

void expect_eigenpairs(Eigenpairs (*solve)(Matrix, int64_t)) {
  for (const int64_t size : {1, 2, 3, 8, 41}) {
    for (const Matrix& matrix :
         {random_gram(size, size, 1), random_gram(size, 2, 2), Matrix(size, size)}) {
      const Eigenpairs pairs = solve(matrix, size);
      EXPECT_TRUE(std::is_sorted(pairs.values.rbegin(), pairs.values.rend()));
      for (int64_t index = 0; index < size; ++index) {
        const double* vector = pairs.vectors[index];
        for (int64_t row = 0; row < size; ++row) {
          ASSERT_NEAR(dot(matrix[row], vector, size), pairs.values[index] * vector[row], 1e-13);
          ASSERT_NEAR(dot(pairs.vectors[row], vector, size), row == index ? 1 : 0, 1e-13);
        }
      }
    }
  }
}

TEST(Eigen, GivesOrthonormalEigenvectorsInOrder) { expect_eigenpairs(greatest_eigenpairs); }

TEST(Jacobi, GivesOrthonormalEigenvectorsInOrder) {
  expect_eigenpairs(greatest_eigenpairs_by_jacobi);
}

TEST(Jacobi, KeepsTheSmallPairsBesideHugeColumns) {
  const std::vector<double> scales = {1, 1e20, 2, 1e-9, 3e38, 1, 1e8, 1e20, 3, 1e-9, 1};
  const int64_t size = size_of(scales);
  for (uint64_t seed = 0; seed < 20; ++seed) {
    Matrix matrix = random_gram(size, 3 * size, seed);
    double determinant = 1;
    for (const double value : greatest_eigenpairs(matrix, size).values) determinant *= value;
    for (int64_t row = 0; row < size; ++row) {
      determinant *= scales[row] * scales[row];
      for (int64_t column = 0; column < size; ++column) {
        matrix[row][column] *= scales[row] * scales[column];
      }
    }

    const Eigenpairs pairs = greatest_eigenpairs_by_jacobi(matrix, size);
    for (int64_t index = 0; index < size; ++index) {
      const double* vector = pairs.vectors[index];
      const double variance = sum_terms(
          size, [&](int64_t row) { return vector[row] * dot(matrix[row], vector, size); });
      ASSERT_NEAR(variance / pairs.values[index], 1, 1e-9) << seed << " " << index;
      determinant /= pairs.values[index];
    }
    ASSERT_NEAR(determinant, 1, 1e-9) << seed;
  }
}

TEST(Cholesky, FindsTheRankAndTheNullSpace) {
  const Matrix matrix = random_gram(12, 7, 3);
  const Cholesky factor(matrix, 1e-12);
  EXPECT_EQ(factor.rank(), 7);
  const std::vector<double> solution = factor.solve({matrix[4], matrix[4] + 12});
  const Matrix space = factor.null_space();
  ASSERT_EQ(space.rows(), 5);
  for (int64_t row = 0; row < 12; ++row) {
    EXPECT_NEAR(dot(matrix[row], solution.data(), 12), matrix[4][row], 1e-12);
    for (int64_t tie = 0; tie < 5; ++tie) EXPECT_NEAR(dot(matrix[row], space[tie], 12), 0, 1e-12);
  }
}

TEST(Descent, MeetsTheOptimalityConditionsOnCorrelatedColumns) {
  constexpr int64_t size = 30;
  for (uint64_t seed = 0; seed < 20; ++seed) {
    const Matrix all = random_gram(size + 1, 60, seed, 3);
    Quadratic problem{Matrix(0, size),
                      {all[size], all[size] + size},
                      std::vector(size, 1e-4),
                      std::vector(size, 0.0)};
    for (int64_t row = 0; row < size; ++row) problem.matrix.append_row(all[row]);
    const Descent descent = descend(problem, std::vector(size, 1.0), 100, 1e-10);
    ASSERT_TRUE(descent.converged) << seed;
    for (int64_t row = 0; row < size; ++row) {
      const double value = descent.solution[row];
      const double slope =
          problem.right_side[row] - dot(problem.matrix[row], descent.solution.data(), size);
      EXPECT_NEAR(slope, value == 0 ? 0 : std::copysign(1e-4, value), value == 0 ? 1e-4 : 1e-9);
    }
  }
}

// In units of the two standard deviations.
double worst_covariance_error(const testing::Table& table) {
  const int64_t columns = table.columns;
  const auto mean = [&](const auto& value) {
    long double sum = 0;
    long double weight = 0;
    for (int64_t row = 0; row < table.rows(); ++row) {
      sum += table.weights[row] * value(row);
      weight += table.weights[row];
    }
    return sum / weight;
  };
  const auto covariance = [&](int64_t first, int64_t second) {
    const long double one = mean([&](int64_t row) { return 1.0L * table.at(row, first); });
    const long double two = mean([&](int64_t row) { return 1.0L * table.at(row, second); });
    return static_cast<double>(mean(
        [&](int64_t row) { return (table.at(row, first) - one) * (table.at(row, second) - two); }));
  };
  double worst = 0;
  testing::with_fit(table, [&](const Fit& fit) {
    const Matrix found = find_moments(fit, false).covariance;
    for (const int64_t first : {int64_t{0}, int64_t{1}, columns - 1}) {
      for (const int64_t second : {int64_t{0}, int64_t{2}, columns - 1}) {
        worst = std::max(worst, std::abs(found[first][second] - covariance(first, second)) /
                                    std::sqrt(found[first][first] * found[second][second]));
      }
    }
  });
  return worst;
}

TEST(Moments, AreNearlyExactForSmallTablesFarFromZero) {
  testing::Table table = testing::blobs(500, 4, 5);
  for (int64_t row = 0; row < table.rows(); ++row) table.at(row, 2) += 1e6F;
  EXPECT_LT(worst_covariance_error(table), 1e-12);
}

TEST(Moments, TakeASecondDigitWhereOneWouldLoseAColumn) {
  testing::Table table = testing::blobs(9000, 64, 6);
  EXPECT_LT(worst_covariance_error(table), 1e-6);
  EXPECT_EQ(table.passes, 2);
  table.at(7, 0) = 1e5F;
  table.weights[7] = 1e-12F;
  EXPECT_LT(worst_covariance_error(table), 1e-8);
  EXPECT_EQ(table.passes, 2 + 3);
}

}  // namespace
}  // namespace kindling::numeric
