// Householder reflections make the matrix tridiagonal, and implicit QR steps make that diagonal.

#include "numeric/eigen.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/error.h"

namespace kindling::numeric {
namespace {

// For a matrix whose greatest element is about one: far below its rounding, and safe to square.
constexpr double negligible = 0x1p-200;

struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> beside;  // element i joins i and i + 1
};

double length(double first, double second) { return std::sqrt(first * first + second * second); }

// Leaves, right of each row's diagonal, the unit vector v of its reflection I - 2vv', or zeros.
Tridiagonal reflect_to_tridiagonal(Matrix& matrix) {
  const int64_t size = matrix.rows();
  Tridiagonal result{std::vector<double>(size), std::vector<double>(size)};
  std::vector<double> change(size);
  for (int64_t step = 0; step < size; ++step) {
    result.diagonal[step] = matrix[step][step];
    const int64_t next = step + 1;
    const int64_t count = size - next;
    double* normal = matrix[step] + next;
    const double norm = std::sqrt(dot(normal, normal, count));
    if (norm < negligible) {
      std::fill_n(normal, count, 0.0);
      continue;
    }
    result.beside[step] = -std::copysign(norm, normal[0]);
    normal[0] -= result.beside[step];
    divide(normal, count, std::sqrt(dot(normal, normal, count)));

    // The rest becomes A - vw' - wv', where w = 2Av - 2(v'Av)v.
    for (int64_t row = 0; row < count; ++row) {
      change[row] = 2 * dot(matrix[next + row] + next, normal, count);
    }
    add_multiple(change.data(), -dot(normal, change.data(), count), normal, count);
    for (int64_t row = 0; row < count; ++row) {
      double* values = matrix[next + row] + next;
      for (int64_t column = 0; column < count; ++column) {
        values[column] -= normal[row] * change[column] + change[row] * normal[column];
      }
    }
  }
  return result;
}

// One step on rows first to last, with Wilkinson's shift. It rotates the rows of `vectors` too.
void chase_bulge(Tridiagonal& matrix, int64_t first, int64_t last, Matrix& vectors) {
  auto& [diagonal, beside] = matrix;
  const double half_gap = (diagonal[last - 1] - diagonal[last]) / 2;
  const double corner = beside[last - 1];
  const double shift =
      diagonal[last] -
      corner * corner / (half_gap + std::copysign(length(half_gap, corner), half_gap));
  double lead = diagonal[first] - shift;
  double bulge = beside[first];
  for (int64_t row = first; row < last; ++row) {
    const double norm = length(lead, bulge);
    const double cosine = norm == 0 ? 1 : lead / norm;
    const double sine = norm == 0 ? 0 : bulge / norm;
    if (row > first) beside[row - 1] = norm;
    const double mixed = sine * (diagonal[row + 1] - diagonal[row]) + 2 * cosine * beside[row];
    diagonal[row] += sine * mixed;
    diagonal[row + 1] -= sine * mixed;
    lead = beside[row] = cosine * mixed - beside[row];
    if (row + 1 < last) {
      bulge = sine * beside[row + 1];
      beside[row + 1] *= cosine;
    }
    double* upper = vectors[row];
    double* lower = vectors[row + 1];
    for (int64_t column = 0; column < vectors.columns(); ++column) {
      const double above = upper[column];
      upper[column] = cosine * above + sine * lower[column];
      lower[column] = cosine * lower[column] - sine * above;
    }
  }
}

// Leaves the eigenvalues on the diagonal, and gives their vectors as rows.
Matrix diagonalise(Tridiagonal& matrix) {
  const int64_t size = size_of(matrix.diagonal);
  Matrix vectors(size, size);
  for (int64_t row = 0; row < size; ++row) vectors[row][row] = 1;
  const auto is_joined = [&](int64_t row) {
    const double neighbours = std::abs(matrix.diagonal[row]) + std::abs(matrix.diagonal[row + 1]);
    return std::abs(matrix.beside[row]) > 0x1p-53 * neighbours + negligible;
  };
  int64_t steps_left = 100 * size;  // an eigenvalue takes about two
  for (int64_t last = size - 1; last > 0;) {
    int64_t first = last;
    while (first > 0 && is_joined(first - 1)) --first;
    if (first > 0) matrix.beside[first - 1] = 0;
    if (first == last) {
      --last;
      continue;
    }
    if (--steps_left < 0) fail(KINDLING_STATUS_INTERNAL, "The eigenvalues did not converge.");
    chase_bulge(matrix, first, last, vectors);
  }
  return vectors;
}

}  // namespace

Eigenpairs greatest_eigenpairs(Matrix matrix, int64_t count) {
  const int64_t size = matrix.rows();
  double greatest = 0;
  for (const double value : matrix.values()) greatest = std::max(greatest, std::abs(value));
  const double unit = greatest == 0 ? 1 : std::ldexp(1.0, std::ilogb(greatest));
  divide(matrix[0], size * size, unit);

  Tridiagonal reduced = reflect_to_tridiagonal(matrix);
  const Matrix vectors = diagonalise(reduced);
  std::vector<int64_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int64_t first, int64_t second) {
    return reduced.diagonal[first] > reduced.diagonal[second];
  });

  Eigenpairs pairs{{}, Matrix(0, size)};
  for (int64_t index = 0; index < count; ++index) {
    pairs.values.push_back(reduced.diagonal[order[index]] * unit);
    pairs.vectors.append_row(vectors[order[index]]);
    for (int64_t next = size - 1; next > 0; --next) {
      const double* normal = matrix[next - 1] + next;
      double* tail = pairs.vectors[index] + next;
      add_multiple(tail, -2 * dot(normal, tail, size - next), normal, size - next);
    }
  }
  return pairs;
}

}  // namespace kindling::numeric
