#pragma once

#include <vector>

#include "numeric/matrix.h"

namespace kindling::numeric {

// The pivoted Cholesky factor A = L L' of a positive semidefinite matrix. Each step's pivot is the
// column with the largest residual on the diagonal. It ends when no residual is above the
// tolerance, and the remaining columns then depend on the pivots.
class Cholesky {
 public:
  // `noise`, if any, is the part of each element of a unit diagonal that may be the column's own
  // rounding. A column is also dependent if its residual is within the noise of its null vector.
  Cholesky(const Matrix& matrix, double tolerance, const std::vector<double>& noise = {});

  int64_t rank() const { return size_of(pivots_); }

  // The solution of A x = b that is zero at the dependent columns.
  std::vector<double> solve(const std::vector<double>& right_side) const;

  // The null vector of each dependent column: a row x with A x = 0, which is one at that column.
  Matrix null_space() const;

 private:
  // One at the column, less the combination of the pivots that best explains it.
  std::vector<double> null_vector(int64_t column) const;

  bool is_noise(int64_t column, const std::vector<double>& noise) const;

  // Solves L' x = y, for y in the order of the steps.
  std::vector<double> substitute_back(std::vector<double> steps) const;

  Matrix factor_;  // a row for each of A's, and a column for each step
  double tolerance_;
  std::vector<double> residuals_;  // the diagonal, less what the pivots explain
  std::vector<int64_t> pivots_;
  std::vector<int64_t> dependent_;
};

}  // namespace kindling::numeric
