#pragma once

#include <cmath>

#include "math/random.h"

namespace kindling {

// Gradient-based sampling favours rows by the sum, over a tree's outputs, of this.
KINDLING_HOST_DEVICE inline float squared_importance(float gradient, float hessian) {
  return gradient * gradient + 0.1F * hessian * hessian;
}

// Importances are counted by their exponent and the top 7 bits of their mantissa.
constexpr int32_t importance_buckets = 1 << 15;

KINDLING_HOST_DEVICE inline uint32_t importance_bucket(float squared) {
  return (bit_cast<uint32_t>(sqrtf(squared)) >> 16) & (importance_buckets - 1);
}

// Which rows one tree learns from.
struct RowSampling {
  RandomKey random;
  float rate = 1;
  float threshold = 0;  // if positive, a row is kept with probability importance / threshold

  KINDLING_HOST_DEVICE bool keeps_all() const { return rate >= 1; }
  KINDLING_HOST_DEVICE bool by_gradient() const { return threshold > 0; }

  // What multiplies the row's gradients and hessians: zero if it is left out. Dividing by the
  // probability keeps gradient-based sums unbiased.
  KINDLING_HOST_DEVICE float factor(int64_t global_row, float squared) const {
    const float draw = random.uniform(global_row);
    if (!by_gradient()) return draw < rate ? 1 : 0;
    const float probability = sqrtf(squared) / threshold;
    if (!(probability < 1)) return 1;
    return draw + 0x1p-25F < probability ? 1 / probability : 0;
  }
};

}  // namespace kindling
