#pragma once

#include "math/loss/loss_rows.h"
#include "math/scalar.h"

// Losses that grow linearly far from the label. A hessian of one makes the tree a least-squares fit
// of their gradients, and objective/robust_fit.h then finds its leaves.
namespace kindling {

// Rows on one side of their labels all have one gradient, however far they are. No split could then
// part those that have all but arrived from those that have not, and the far ones would stay put.
// So each doubling of the distance adds 1/256 to the gradient, which matters only where signs tie.
KINDLING_HOST_DEVICE inline float distance_factor(float distance) {
  // A float's bits rise as its logarithm does, by 2^23 for each doubling.
  return 1 + static_cast<float>(bit_cast<int32_t>(distance) - bit_cast<int32_t>(1.0F)) * 0x1p-31F;
}

// The sign of margin - label, by its distance_factor. It is zero where rounding alone parts them.
KINDLING_HOST_DEVICE inline float graded_sign(float margin, float label) {
  const float distance = math::abs(margin - label);
  const float factor = distance > 0x1p-19F * math::abs(label) ? distance_factor(distance) : 0;
  return margin > label ? factor : -factor;
}

// slope^2 * (sqrt(1 + (residual / slope)^2) - 1), in double, where no residual's square overflows.
struct PseudoHuberLoss {
  float slope;

  // The gradient over the residual.
  KINDLING_HOST_DEVICE double damping(double residual) const {
    return 1 / math::sqrt(1 + math::square(residual * (1.0 / slope)));
  }

  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    const double residual = static_cast<double>(margin) - label;
    const double share = damping(residual);
    return {static_cast<float>(residual * share) * distance_factor(static_cast<float>(1 / share)),
            1};
  }
};

// |margin - label|.
struct AbsoluteLoss {
  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    return {graded_sign(margin, label), 1};
  }
};

}  // namespace kindling
