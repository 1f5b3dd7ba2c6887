#pragma once

#include <vector>

#include "numeric/matrix.h"

namespace kindling::numeric {

// The x that minimises x'Ax / 2 - b'x + sum(l1[i] |x[i]|) is wanted. A's diagonal is one, or zero
// for a column that must be left out, and the label has been scaled to about one as well.
struct Quadratic {
  Matrix matrix;
  std::vector<double> right_side;
  std::vector<double> l1;
  std::vector<double> noise;  // the part of each diagonal element that may be rounding in the data
};

// With no l1. If many x are as good, it is the one whose x[i] * units[i] have the least norm.
std::vector<double> solve_normal_equations(const Quadratic& problem,
                                           const std::vector<double>& units);

struct Descent {
  std::vector<double> solution;
  int32_t iterations = 0;
  bool converged = false;
};

// Sweeps over the coordinates until the signs stop changing and none moves by more than the
// tolerance. If it converges, the least norm decides among equals here too.
Descent descend(const Quadratic& problem, const std::vector<double>& units, int32_t max_iterations,
                double tolerance);

}  // namespace kindling::numeric
