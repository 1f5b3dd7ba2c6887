#include "numeric/cholesky.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace kindling::numeric {

Cholesky::Cholesky(const Matrix& matrix, double tolerance, const std::vector<double>& noise)
    : factor_(matrix.rows(), matrix.rows()), tolerance_(tolerance), residuals_(matrix.rows()) {
  std::vector<int64_t> rest(matrix.rows());
  std::iota(rest.begin(), rest.end(), 0);
  for (const int64_t row : rest) residuals_[row] = matrix[row][row];
  while (!rest.empty()) {
    const auto best = std::max_element(rest.begin(), rest.end(), [&](int64_t one, int64_t two) {
      return residuals_[one] < residuals_[two];
    });
    const int64_t pivot = *best;
    if (!(residuals_[pivot] > tolerance)) break;
    rest.erase(best);
    if (is_noise(pivot, noise)) {
      dependent_.push_back(pivot);
      continue;
    }
    const int64_t step = rank();
    pivots_.push_back(pivot);
    const double root = std::sqrt(residuals_[pivot]);
    factor_[pivot][step] = root;
    for (const int64_t row : rest) {
      const double entry = (matrix[pivot][row] - dot(factor_[row], factor_[pivot], step)) / root;
      factor_[row][step] = entry;
      residuals_[row] -= entry * entry;
    }
  }
  dependent_.insert(dependent_.end(), rest.begin(), rest.end());
}

std::vector<double> Cholesky::solve(const std::vector<double>& right_side) const {
  std::vector<double> steps(rank());
  for (int64_t step = 0; step < rank(); ++step) {
    const double* row = factor_[pivots_[step]];
    steps[step] = (right_side[pivots_[step]] - dot(row, steps.data(), step)) / row[step];
  }
  return substitute_back(std::move(steps));
}

Matrix Cholesky::null_space() const {
  Matrix space(0, factor_.rows());
  for (const int64_t column : dependent_) {
    std::vector<double> row = null_vector(column);
    // The column's residual is noise, and by chance the unrelated columns explain a little.
    const double chance = std::max(tolerance_, residuals_[column]);
    for (const int64_t other : pivots_) {
      if (row[other] * row[other] <= chance) row[other] = 0;
    }
    space.append_row(row.data());
  }
  return space;
}

std::vector<double> Cholesky::null_vector(int64_t column) const {
  std::vector<double> row = substitute_back({factor_[column], factor_[column] + rank()});
  for (double& value : row) value = -value;
  row[column] = 1;
  return row;
}

bool Cholesky::is_noise(int64_t column, const std::vector<double>& noise) const {
  // A column of a few adjacent floats is no more than its noise, yet they may well be exact.
  constexpr double most_noise = 0x1p-10;
  if (noise.empty() || residuals_[column] > most_noise) return false;
  const std::vector<double> row = null_vector(column);
  return residuals_[column] <= sum_terms(size_of(row), [&](int64_t index) {
           return row[index] * row[index] * noise[index];
         });
}

std::vector<double> Cholesky::substitute_back(std::vector<double> steps) const {
  std::vector<double> solution(factor_.rows());
  for (int64_t step = rank() - 1; step >= 0; --step) {
    const double* row = factor_[pivots_[step]];
    const double value = steps[step] / row[step];
    solution[pivots_[step]] = value;
    add_multiple(steps.data(), -value, row, step);
  }
  return solution;
}

}  // namespace kindling::numeric
