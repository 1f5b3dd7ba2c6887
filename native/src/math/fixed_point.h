#pragma once

#include "math/device.h"

namespace kindling {

// A gradient and a hessian, or sums of them, as integers. Adding them is exact in any order.
struct alignas(16) GradientSum {
  int64_t gradient;
  int64_t hessian;

  KINDLING_HOST_DEVICE bool is_zero() const { return (gradient | hessian) == 0; }

  KINDLING_HOST_DEVICE GradientSum operator+(GradientSum other) const {
    return {gradient + other.gradient, hessian + other.hessian};
  }
  KINDLING_HOST_DEVICE GradientSum operator-(GradientSum other) const {
    return {gradient - other.gradient, hessian - other.hessian};
  }
  KINDLING_HOST_DEVICE GradientSum& operator+=(GradientSum other) { return *this = *this + other; }
  KINDLING_HOST_DEVICE bool operator==(GradientSum other) const {
    return gradient == other.gradient && hessian == other.hessian;
  }
};

// Every sum stays below 2^51, so it is exact as a double. In that range, adding 1.5 * 2^52 leaves
// the integer in the low bits of the double: a conversion that vectorises on any instruction set.
constexpr int32_t sum_bits = 51;
constexpr double conversion_offset = 0x1.8p52;

KINDLING_HOST_DEVICE inline int64_t round_to_integer(double value) {
  return bit_cast<int64_t>(value + conversion_offset) - bit_cast<int64_t>(conversion_offset);
}

KINDLING_HOST_DEVICE inline double to_double(int64_t value) {
  return bit_cast<double>(value + bit_cast<int64_t>(conversion_offset)) - conversion_offset;
}

// The powers of two that turn one tree's gradients and hessians into integers.
struct GradientScale {
  static constexpr int32_t narrow_bits = 19;

  double gradient;
  double hessian;
  bool narrow;  // no row's integer exceeds 2^narrow_bits in magnitude

  KINDLING_HOST_DEVICE GradientSum quantise(float row_gradient, float row_hessian) const {
    // Hessians round up, so rows that reach min_child_weight, or any weight at all, still do.
    const double scaled = row_hessian * hessian;
    const int64_t nearest = round_to_integer(scaled);
    return {round_to_integer(row_gradient * gradient), nearest + (to_double(nearest) < scaled)};
  }
};

// A narrow pair fits one int64 as gradient * 2^32 + hessian, and one addition then serves both.
// This many can be added before a half could overflow.
constexpr int64_t max_packed_rows = (int64_t{1} << (31 - GradientScale::narrow_bits)) - 1;

KINDLING_HOST_DEVICE inline int64_t pack(GradientSum pair) {
  return pair.gradient * (int64_t{1} << 32) + pair.hessian;
}

KINDLING_HOST_DEVICE inline GradientSum unpack(int64_t packed) {
  const int64_t hessian = static_cast<int32_t>(packed);
  return {(packed - hessian) >> 32, hessian};
}

// How many gradients and hessians have each float32 exponent field. Counts add across threads and
// workers, and they bound the maximum and the sum, which is all that choosing a scale needs.
struct ExponentHistogram {
  static constexpr int32_t buckets = 256;

  // Values with exponent field e are below 2^(e - bias). Field 0 is zero, or too small to count.
  static constexpr int32_t bias = 126;

  KINDLING_HOST_DEVICE static uint32_t exponent_of(float value) {
    return (bit_cast<uint32_t>(value) >> 23) & 0xFF;
  }

  int64_t gradients[buckets];
  int64_t hessians[buckets];
};

}  // namespace kindling
