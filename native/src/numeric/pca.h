#pragma once

#include <vector>

#include "numeric/backend.h"

namespace kindling::numeric {

struct Components {
  Matrix directions;                       // in each row, the element of most magnitude is positive
  std::vector<double> explained_variance;  // shares of the whole
  std::vector<double> means;
};

Components fit_components(const Fit& fit, int32_t count);

}  // namespace kindling::numeric
