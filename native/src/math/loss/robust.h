#pragma once

#include "math/loss/loss_rows.h"
#include "math/scalar.h"

// Losses that grow linearly far from the label. A hessian of one makes the tree a least-squares fit
// of their gradients, and objective/robust_fit.h then finds its leaves.
namespace kindling {

// slope^2 * (sqrt(1 + (residual / slope)^2) - 1), in double, where no residual's square overflows.
struct PseudoHuberLoss {
  float slope;

  // The gradient over the residual.
  KINDLING_HOST_DEVICE double damping(double residual) const {
    return 1 / math::sqrt(1 + math::square(residual * (1.0 / slope)));
  }

  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    const double residual = static_cast<double>(margin) - label;
    return {static_cast<float>(residual * damping(residual)), 1};
  }
};

// |margin - label|.
struct AbsoluteLoss {
  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    return {margin > label ? 1.0F : margin < label ? -1.0F : 0.0F, 1};
  }
};

}  // namespace kindling
