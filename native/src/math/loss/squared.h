#pragma once

#include "math/exp_log.h"
#include "math/loss/loss_rows.h"

namespace kindling {

// (margin - label)^2 / 2.
struct SquaredLoss {
  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    return {margin - label, 1};
  }
};

// (log(1 + margin) - log(1 + label))^2 / 2. It is not convex, so the hessian has a floor.
struct SquaredLogLoss {
  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    const float value = math::max(margin, -1 + 1e-6F);
    const float error = math::log1p(value) - math::log1p(label);
    return {error / (value + 1), math::max((1 - error) / math::square(value + 1), 1e-6F)};
  }
};

}  // namespace kindling
