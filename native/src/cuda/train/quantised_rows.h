#pragma once

#include "math/fixed_point.h"

namespace kindling::cuda {

// A tree's integer gradients on the device, as the 64-bit terms that histograms add. Each output
// has room for two planes. A narrow scale packs both numbers into the first, and a wide one has the
// gradients there and the hessians in the second.
struct QuantisedRows {
  static constexpr int32_t planes_per_output = 2;

  int64_t* data;
  int64_t rows;
  bool narrow;

  KINDLING_HOST_DEVICE int64_t* plane(int64_t output, int64_t index) const {
    return data + (output * planes_per_output + index) * rows;
  }

  KINDLING_HOST_DEVICE void store(int64_t output, int64_t row, GradientSum pair) const {
    plane(output, 0)[row] = narrow ? pack(pair) : pair.gradient;
    if (!narrow) plane(output, 1)[row] = pair.hessian;
  }
};

}  // namespace kindling::cuda
