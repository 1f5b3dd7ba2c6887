#pragma once

#include "numeric/eigen.h"

namespace kindling::numeric {

// As greatest_eigenpairs, for a positive semidefinite matrix whose columns differ hugely in scale.
// Each pair is accurate relative to its own value (Demmel and Veselic, 1992), and not only to the
// greatest. It takes about ten times as long.
Eigenpairs greatest_eigenpairs_by_jacobi(Matrix matrix, int64_t count);

}  // namespace kindling::numeric
