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

// (log(1 + margin) - log(1 + label))^2 / 2. Well above the label it is not convex.
struct SquaredLogLoss {
  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    const float value = math::max(margin, -1 + 1e-6F);
    const float error = math::log1p(value) - math::log1p(label);
    // This floor keeps a step from passing -1. Small values are safe with XGBoost's.
    const float floor = value > 1.5F ? error : 1e-6F;
    const float slope = 1 / (value + 1);
    return {error * slope, math::max(1 - error, floor) * slope * slope};
  }
};

}  // namespace kindling
