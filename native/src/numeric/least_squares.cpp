#include "numeric/least_squares.h"

#include <algorithm>
#include <cmath>

#include "numeric/sign_step.h"

namespace kindling::numeric {
namespace {

// A move that the rounding of doubles can cause.
constexpr double least_move = 0x1p-48;

// A column depends on the others if they explain all but this share of it. That is a little more
// than float32 leaves of a column near zero that was computed from them.
double dependence_tolerance(int64_t size) {
  return std::max(0x1p-43, 0x1p-50 * static_cast<double>(size));
}

// Takes away its parts along the first `count` rows, which are orthonormal. Twice is enough.
void orthogonalise(double* vector, const Matrix& basis, int64_t count) {
  for (int32_t pass = 0; pass < 2; ++pass) {
    for (int64_t row = 0; row < count; ++row) {
      add_multiple(vector, -dot(basis[row], vector, basis.columns()), basis[row], basis.columns());
    }
  }
}

// An orthonormal basis, in the data's units, of the moves that change no prediction.
Matrix find_null_basis(const Cholesky& factor, const std::vector<double>& units) {
  const int64_t size = size_of(units);
  Matrix null_basis = factor.null_space();
  for (int64_t row = 0; row < null_basis.rows(); ++row) {
    double* direction = null_basis[row];
    for (int64_t index = 0; index < size; ++index) direction[index] *= units[index];
    orthogonalise(direction, null_basis, row);
    const double length = std::sqrt(dot(direction, direction, size));
    if (length > 0) divide(direction, size, length);
  }
  return null_basis;
}

std::vector<double> select(const double* values, const std::vector<int64_t>& indices) {
  std::vector<double> selected;
  selected.reserve(indices.size());
  for (const int64_t index : indices) selected.push_back(values[index]);
  return selected;
}

Matrix select(const Matrix& matrix, const std::vector<int64_t>& indices) {
  Matrix selected(0, size_of(indices));
  for (const int64_t index : indices) selected.append_row(select(matrix[index], indices).data());
  return selected;
}

// How steeply the squared error falls as the coordinate grows.
double slope(const Quadratic& problem, const std::vector<double>& solution, int64_t index) {
  return problem.right_side[index] - dot(problem.matrix[index], solution.data(), size_of(solution));
}

// While no sign changes the problem is a linear system, so one step does what takes correlated
// coordinates thousands of sweeps. Gives whether a coordinate reached zero on the way.
bool step_on_active_set(const Quadratic& problem, std::vector<double>& solution) {
  std::vector<int64_t> active;
  std::vector<double> slopes;
  for (int64_t index = 0; index < size_of(solution); ++index) {
    if (solution[index] == 0) continue;
    active.push_back(index);
    slopes.push_back(slope(problem, solution, index) -
                     std::copysign(problem.l1[index], solution[index]));
  }
  const Cholesky factor(select(problem.matrix, active), dependence_tolerance(size_of(active)));
  std::vector<double> values = select(solution.data(), active);
  const bool stopped = step_within_signs(factor, slopes, values);
  for (int64_t row = 0; row < size_of(active); ++row) solution[active[row]] = values[row];
  return stopped;
}

struct Sweep {
  double greatest_move = 0;
  bool changed_signs = false;  // zero is a sign of its own
};

Sweep sweep(const Quadratic& problem, std::vector<double>& solution) {
  Sweep done;
  for (int64_t index = 0; index < size_of(solution); ++index) {
    const double free = solution[index] + slope(problem, solution, index);
    const double l1 = problem.l1[index];
    const double shrunk = std::abs(free) > l1 ? free - std::copysign(l1, free) : 0;
    const double move = std::abs(shrunk - solution[index]);
    done.greatest_move = std::max(done.greatest_move, move);
    if (move > least_move && shrunk * solution[index] <= 0) done.changed_signs = true;
    solution[index] = shrunk;
  }
  return done;
}

// Moves within the null space to the least norm at which no element has the opposite of its sign.
// This is Hildreth's method: from the least norm of all, each element's Lagrange multiplier in turn
// grows until the element is zero, or shrinks if it is no longer needed. Gives whether that
// converged.
bool minimise_norm_within_signs(std::vector<double>& values, const Matrix& null_basis,
                                const std::vector<double>& signs,
                                const std::vector<double>& units) {
  constexpr int32_t most_rounds = 1000;
  constexpr double vanishing = 0x1p-40;
  const int64_t size = size_of(values);
  orthogonalise(values.data(), null_basis, null_basis.rows());
  std::vector<double> multipliers(size);
  for (int32_t round = 0; round < most_rounds; ++round) {
    bool moved = false;
    for (int64_t index = 0; index < size; ++index) {
      const double freedom = sum_terms(null_basis.rows(), [&](int64_t row) {
        return null_basis[row][index] * null_basis[row][index];
      });
      if (freedom == 0) continue;
      const double change = std::max(-multipliers[index], -signs[index] * values[index] / freedom);
      if (std::abs(change) * freedom <= vanishing * units[index]) continue;
      moved = true;
      multipliers[index] += change;
      for (int64_t row = 0; row < null_basis.rows(); ++row) {
        add_multiple(values.data(), change * signs[index] * null_basis[row][index], null_basis[row],
                     size);
      }
    }
    if (moved) continue;
    for (int64_t index = 0; index < size; ++index) {
      if (signs[index] * values[index] <= vanishing * units[index]) values[index] = 0;
    }
    return true;
  }
  return false;
}

// All the minima predict the same, so they have the same slopes. They differ by null vectors of the
// columns whose slope is as steep as their l1, and each of those has the sign of its slope.
void choose_least_norm(const Quadratic& problem, const std::vector<double>& all_units,
                       std::vector<double>& solution) {
  const double tolerance = dependence_tolerance(size_of(solution));
  const double slope_noise =
      std::sqrt(tolerance + *std::max_element(problem.noise.begin(), problem.noise.end()));
  std::vector<int64_t> steep;
  std::vector<double> signs;
  std::vector<double> values;
  for (int64_t index = 0; index < size_of(solution); ++index) {
    const double value = solution[index];
    const double fall = slope(problem, solution, index);
    const double l1 = problem.l1[index];
    if (value == 0 && std::abs(fall) <= l1 - std::min(slope_noise, 0x1p-10 * l1)) continue;
    steep.push_back(index);
    signs.push_back(std::copysign(1.0, value == 0 ? fall : value));
    values.push_back(value * all_units[index]);
  }
  const std::vector<double> units = select(all_units.data(), steep);
  const Matrix null_basis = find_null_basis(
      Cholesky(select(problem.matrix, steep), tolerance, select(problem.noise.data(), steep)),
      units);
  if (null_basis.rows() == 0 || !minimise_norm_within_signs(values, null_basis, signs, units))
    return;
  for (int64_t row = 0; row < size_of(steep); ++row)
    solution[steep[row]] = values[row] / units[row];
}

}  // namespace

std::vector<double> solve_normal_equations(const Quadratic& problem,
                                           const std::vector<double>& units) {
  const int64_t size = size_of(units);
  const Cholesky factor(problem.matrix, dependence_tolerance(size), problem.noise);
  std::vector<double> solution = factor.solve(problem.right_side);
  const Matrix null_basis = find_null_basis(factor, units);
  if (null_basis.rows() == 0) return solution;

  for (int64_t index = 0; index < size; ++index) solution[index] *= units[index];
  orthogonalise(solution.data(), null_basis, null_basis.rows());
  for (int64_t index = 0; index < size; ++index) solution[index] /= units[index];
  return solution;
}

// In a narrow valley a sweep barely moves, however far off the minimum is. So it proves convergence
// only if it starts from the minimum within the signs, and keeps them.
Descent descend(const Quadratic& problem, const std::vector<double>& units, int32_t max_iterations,
                double tolerance) {
  constexpr int32_t sweeps_between_steps = 5;
  constexpr int32_t most_steps = 4;  // the second only confirms the first, but for rounding
  Descent descent{std::vector<double>(problem.l1.size())};
  bool slow = true;
  while (!descent.converged && descent.iterations < max_iterations) {
    bool at_minimum = false;
    if (slow || descent.iterations % sweeps_between_steps == 1) {
      for (int32_t steps = 0; steps < most_steps && !at_minimum; ++steps) {
        at_minimum = !step_on_active_set(problem, descent.solution);
      }
    }
    const Sweep done = sweep(problem, descent.solution);
    slow = done.greatest_move <= std::max(tolerance, least_move);
    descent.converged = at_minimum && slow && !done.changed_signs;
    ++descent.iterations;
  }
  if (descent.converged) choose_least_norm(problem, units, descent.solution);
  return descent;
}

}  // namespace kindling::numeric
