#pragma once

#include <vector>

#include "numeric/matrix.h"

namespace kindling::numeric {

// A = L L' for a positive semidefinite matrix. Each step takes the column with the most left on
// its diagonal, and it ends when none has more than the tolerance. The rest depend on those taken.
class Cholesky {
 public:
  // `noise`, if any, is the part of each element of a unit diagonal that may be the column's own
  // rounding. A column is also dependent if it has no more left than the noise in its tie.
  Cholesky(const Matrix& matrix, double tolerance, const std::vector<double>& noise = {});

  int64_t rank() const { return size_of(taken_); }

  // The solution of A x = b that is zero at the dependent columns.
  std::vector<double> solve(const std::vector<double>& right_side) const;

  // The tie of each dependent column: a row x with A x = 0, which is one at that column.
  Matrix null_space() const;

 private:
  // One at the column, less the combination of those taken that best explains it.
  std::vector<double> tie(int64_t column) const;

  bool is_noise(int64_t column, const std::vector<double>& noise) const;

  // Solves L' x = y, for y in the order of the steps.
  std::vector<double> substitute_back(std::vector<double> steps) const;

  Matrix factor_;  // a row for each of A's, and a column for each step
  double tolerance_;
  std::vector<double> left_;  // on the diagonal
  std::vector<int64_t> taken_;
  std::vector<int64_t> dependent_;
};

}  // namespace kindling::numeric
