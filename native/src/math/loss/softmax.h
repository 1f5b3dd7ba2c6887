#pragma once

#include "math/exp_log.h"
#include "math/loss/loss_rows.h"

namespace kindling {

// Minus the log of the labelled class's probability. Each class takes its step unaware of the
// others, so the hessian is twice the diagonal, which bounds the whole matrix.
struct SoftmaxLoss {
  KINDLING_HOST_DEVICE Derivatives operator()(float probability, bool is_label) const {
    return {is_label ? probability - 1 : probability,
            math::max(2 * probability * (1 - probability), 1e-16F)};
  }
};

template <int32_t capacity>
KINDLING_HOST_DEVICE void differentiate(SoftmaxLoss loss, const LossRows& rows) {
  float largest[capacity] = {};
  double totals[capacity] = {};
  for (int32_t row = 0; row < rows.count; ++row) largest[row] = rows.margins[row];
  for (int32_t output = 1; output < rows.outputs; ++output) {
    const float* margins = rows.plane(rows.margins, output);
    for (int32_t row = 0; row < rows.count; ++row) {
      largest[row] = math::max(largest[row], margins[row]);
    }
  }
  for (int32_t output = 0; output < rows.outputs; ++output) {
    const float* margins = rows.plane(rows.margins, output);
    float* odds = rows.plane(rows.gradients, output);
    for (int32_t row = 0; row < rows.count; ++row) {
      odds[row] = math::exp(margins[row] - largest[row]);
      totals[row] += odds[row];
    }
  }
  for (int32_t output = 0; output < rows.outputs; ++output) {
    const float* odds = rows.plane(rows.gradients, output);
    const auto label = static_cast<float>(output);
    rows.store(output, [&](int32_t row, float) {
      return loss(odds[row] / static_cast<float>(totals[row]), rows.labels[row] == label);
    });
  }
}

}  // namespace kindling
