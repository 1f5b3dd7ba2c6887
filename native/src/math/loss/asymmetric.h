#pragma once

#include "math/loss/robust.h"
#include "math/special.h"

// Losses with one label a row and an output for each alpha.
namespace kindling {

// The pinball loss. As for those of robust.h, the hessian is one and the leaves are refitted.
struct QuantileLoss {
  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label, float alpha) const {
    return {graded_sign(margin, label) * (margin > label ? 1 - alpha : alpha), 1};
  }
};

template <int32_t capacity>
KINDLING_HOST_DEVICE void differentiate(QuantileLoss loss, const LossRows& rows) {
  const float* labels = rows.labels;
  for (int32_t output = 0; output < rows.outputs; ++output) {
    const float alpha = rows.alphas[output];
    rows.store(output, [=](int32_t row, float margin) { return loss(margin, labels[row], alpha); });
  }
}

// residual^2 / 2, times alpha below the label and 1 - alpha above it, summed over the expectiles.
// The first margin is an expectile and each later one gives the gap to the next, so none cross.
struct ExpectileLoss {
  static constexpr float least_gap = 1e-6F;

  KINDLING_HOST_DEVICE static float gap(float margin) { return least_gap + math::softplus(margin); }

  // With respect to one expectile.
  KINDLING_HOST_DEVICE Derivatives operator()(float residual, float alpha) const {
    const float side = residual >= 0 ? 1 - alpha : alpha;
    return {side * residual, side};
  }
};

template <int32_t capacity>
KINDLING_HOST_DEVICE void differentiate(ExpectileLoss loss, const LossRows& rows) {
  float expectiles[capacity] = {};
  for (int32_t output = 0; output < rows.outputs; ++output) {
    const float* margins = rows.plane(rows.margins, output);
    float* residuals = rows.plane(rows.gradients, output);
    for (int32_t row = 0; row < rows.count; ++row) {
      expectiles[row] += output == 0 ? margins[row] : ExpectileLoss::gap(margins[row]);
      residuals[row] = expectiles[row] - rows.labels[row];
    }
  }

  // A margin moves its own expectile and all later ones. The hessian is Gauss-Newton's.
  float gradients[capacity] = {};
  float hessians[capacity] = {};
  for (int32_t output = rows.outputs - 1; output >= 0; --output) {
    const float* residuals = rows.plane(rows.gradients, output);
    const float alpha = rows.alphas[output];
    rows.store(output, [&](int32_t row, float margin) {
      const Derivatives own = loss(residuals[row], alpha);
      gradients[row] += own.gradient;
      hessians[row] += own.hessian;
      const float slope = output == 0 ? 1 : math::sigmoid(margin);
      return Derivatives{slope * gradients[row], slope * slope * hessians[row]};
    });
  }
}

}  // namespace kindling
