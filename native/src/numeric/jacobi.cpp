// Each rotation makes one element beside the diagonal zero. Sweeps over all of them go on until
// none is left that is more than the rounding of its own two diagonal elements.

#include "numeric/jacobi.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/error.h"

namespace kindling::numeric {
namespace {

void rotate_rows(double* upper, double* lower, int64_t count, double cosine, double sine) {
  for (int64_t index = 0; index < count; ++index) {
    const double above = upper[index];
    upper[index] = cosine * above - sine * lower[index];
    lower[index] = sine * above + cosine * lower[index];
  }
}

// Gives whether there was anything to remove.
bool remove_element(Matrix& matrix, int64_t first, int64_t second, Matrix& vectors) {
  const double upper = matrix[first][first];
  const double lower = matrix[second][second];
  const double joint = matrix[first][second];
  const double rounding = 0x1p-52 * std::sqrt(std::abs(upper)) * std::sqrt(std::abs(lower));
  if (std::abs(joint) <= rounding) return false;

  // The tangent is the smaller root of t^2 joint + 2 t half_gap - joint = 0.
  const double half_gap = (lower - upper) / 2;
  const double unit = std::max(std::abs(half_gap), std::abs(joint));
  const double root =
      unit * std::sqrt(half_gap / unit * (half_gap / unit) + joint / unit * (joint / unit));
  const double tangent = joint / (half_gap + std::copysign(root, half_gap));
  const double cosine = 1 / std::sqrt(1 + tangent * tangent);

  const int64_t size = matrix.rows();
  rotate_rows(vectors[first], vectors[second], size, cosine, tangent * cosine);
  rotate_rows(matrix[first], matrix[second], size, cosine, tangent * cosine);
  matrix[first][first] = upper - tangent * joint;
  matrix[second][second] = lower + tangent * joint;
  matrix[first][second] = matrix[second][first] = 0;
  for (int64_t row = 0; row < size; ++row) {
    matrix[row][first] = matrix[first][row];
    matrix[row][second] = matrix[second][row];
  }
  return true;
}

bool sweep_elements(Matrix& matrix, Matrix& vectors) {
  bool changed = false;
  for (int64_t first = 0; first < matrix.rows(); ++first) {
    for (int64_t second = first + 1; second < matrix.rows(); ++second) {
      changed = remove_element(matrix, first, second, vectors) || changed;
    }
  }
  return changed;
}

}  // namespace

Eigenpairs greatest_eigenpairs_by_jacobi(Matrix matrix, int64_t count) {
  const int64_t size = matrix.rows();
  Matrix vectors(size, size);
  for (int64_t row = 0; row < size; ++row) vectors[row][row] = 1;
  int32_t sweeps_left = 100;  // it takes about ten
  while (sweep_elements(matrix, vectors)) {
    if (--sweeps_left < 0) fail(KINDLING_STATUS_INTERNAL, "The eigenvalues did not converge.");
  }

  std::vector<int64_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int64_t first, int64_t second) {
    return matrix[first][first] > matrix[second][second];
  });
  Eigenpairs pairs{{}, Matrix(0, size)};
  for (int64_t index = 0; index < count; ++index) {
    pairs.values.push_back(matrix[order[index]][order[index]]);
    pairs.vectors.append_row(vectors[order[index]]);
  }
  return pairs;
}

}  // namespace kindling::numeric
