#pragma once

#include <vector>

#include "numeric/matrix.h"

namespace kindling::numeric {

struct Eigenpairs {
  std::vector<double> values;  // descending
  Matrix vectors;              // a row of length one for each
};

// The `count` greatest eigenvalues of a symmetric matrix. Unlike a BLAS, this gives the same bits
// on every machine.
Eigenpairs greatest_eigenpairs(Matrix matrix, int64_t count);

}  // namespace kindling::numeric
