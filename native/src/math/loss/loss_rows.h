#pragma once

#include "math/scalar.h"

namespace kindling {

// Of one row's loss, with respect to one margin.
struct Derivatives {
  float gradient;
  float hessian;

  KINDLING_HOST_DEVICE Derivatives operator+(Derivatives other) const {
    return {gradient + other.gradient, hessian + other.hessian};
  }
};

// Consecutive rows for a loss to differentiate: thousands on the host, where the loops over them
// vectorise, and one for a GPU thread. Pointers are to the first of these rows.
struct LossRows {
  int32_t count;
  int32_t outputs;
  int64_t stride;  // from one plane of labels, margins or derivatives to the next
  const float* labels;
  const float* weights;  // never null
  const float* margins;
  float* gradients;
  float* hessians;
  const float* alphas;  // one an output, for quantiles and expectiles

  template <typename T>
  KINDLING_HOST_DEVICE T* plane(T* planes, int32_t index) const {
    return planes + index * stride;
  }

  // Weighs and stores formula(row, margin). A row of weight zero gets zero whatever its loss is.
  template <typename Formula>
  KINDLING_HOST_DEVICE void store(int32_t output, Formula formula) const {
    const float* output_margins = plane(margins, output);
    float* output_gradients = plane(gradients, output);
    float* output_hessians = plane(hessians, output);
    for (int32_t row = 0; row < count; ++row) {
      const float weight = weights[row];
      const Derivatives derivatives = formula(row, output_margins[row]);
      output_gradients[row] = math::weigh(derivatives.gradient, weight);
      output_hessians[row] = math::weigh(derivatives.hessian, weight);
    }
  }
};

// Fills the gradients and hessians of at most `capacity` rows. This form serves a loss(margin,
// label) whose outputs each have a label of their own. Other losses overload it.
template <int32_t capacity, typename Loss>
KINDLING_HOST_DEVICE void differentiate(Loss loss, const LossRows& rows) {
  for (int32_t output = 0; output < rows.outputs; ++output) {
    const float* labels = rows.plane(rows.labels, output);
    rows.store(output, [=](int32_t row, float margin) { return loss(margin, labels[row]); });
  }
}

// XGBoost's scale_pos_weight: rows whose label is exactly one weigh more.
template <typename Loss>
struct PositivesScaled {
  float scale;

  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    const Derivatives derivatives = Loss{}(margin, label);
    const float factor = label == 1 ? scale : 1;
    return {derivatives.gradient * factor, derivatives.hessian * factor};
  }
};

}  // namespace kindling
