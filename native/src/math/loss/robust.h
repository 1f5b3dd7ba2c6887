#pragma once

#include "math/loss/loss_rows.h"
#include "math/scalar.h"

// Losses that grow linearly far from the label. They work in double, where no residual's square
// overflows or vanishes.
namespace kindling {

// slope^2 * (sqrt(1 + (residual / slope)^2) - 1).
struct PseudoHuberLoss {
  float slope;

  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    const double residual = margin - label;
    const double damping = 1 / math::sqrt(1 + math::square(residual * (1.0 / slope)));
    return {static_cast<float>(residual * damping),
            static_cast<float>(damping * damping * damping)};
  }
};

// A loss with a corner is smoothed over a width that follows the residuals. Before differentiating
// it, take each output's weighted mean of root_residual over the rows of all workers (the exact sum
// of the products in double, over the exact sum of the weights), and pass it to residual_scale.
template <typename Loss>
constexpr bool uses_residual_scale = false;

KINDLING_HOST_DEVICE inline float root_residual(float margin, float label) {
  return math::sqrt(math::abs(margin - label));
}

KINDLING_HOST_DEVICE inline float residual_scale(double mean_root_residual) {
  return static_cast<float>(math::square(mean_root_residual));
}

// scale * hypot(scale, residual). The hessian is that of the parabola that touches it from above.
struct AbsoluteLoss {
  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label, double scale) const {
    const double residual = margin - label;
    const double norm = math::sqrt(math::square(scale) + math::square(residual));
    const double curvature = norm > 0 ? scale / norm : 1;
    return {static_cast<float>(residual * curvature), static_cast<float>(curvature)};
  }
};

template <>
inline constexpr bool uses_residual_scale<AbsoluteLoss> = true;

template <int32_t capacity>
KINDLING_HOST_DEVICE void differentiate(AbsoluteLoss loss, const LossRows& rows) {
  for (int32_t output = 0; output < rows.outputs; ++output) {
    const float* labels = rows.plane(rows.labels, output);
    const float scale = rows.residual_scales[output];
    rows.store(output, [=](int32_t row, float margin) { return loss(margin, labels[row], scale); });
  }
}

}  // namespace kindling
