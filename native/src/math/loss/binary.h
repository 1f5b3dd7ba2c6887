#pragma once

#include <cfloat>

#include "math/loss/loss_rows.h"
#include "math/special.h"

namespace kindling {

// log(1 + exp(margin)) - label * margin.
struct LogisticLoss {
  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    const float probability = math::sigmoid(margin);
    return {probability - label, math::max(probability * (1 - probability), 1e-16F)};
  }
};

// max(0, 1 - sign * margin). It has no curvature, so a hessian of one stands in on the slope.
struct HingeLoss {
  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    const float sign = 2 * label - 1;
    const bool on_slope = sign * margin < 1;
    return {on_slope ? -sign : 0, on_slope ? 1 : FLT_MIN};
  }
};

}  // namespace kindling
