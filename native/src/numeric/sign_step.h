#pragma once

#include "numeric/cholesky.h"

namespace kindling::numeric {

// Moves `values` towards the minimum of a quadratic, given the factor of its matrix and how steeply
// it falls at them. None changes its sign: one that reaches zero stays there, and the others go on.
// Gives whether any did.
bool step_within_signs(const Cholesky& factor, const std::vector<double>& slopes,
                       std::vector<double>& values);

}  // namespace kindling::numeric
