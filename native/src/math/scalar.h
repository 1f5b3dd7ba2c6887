#pragma once

#include <cmath>

#include "math/device.h"

// What <algorithm> and <limits> offer, which device code cannot call.
namespace kindling::math {

// The layout of an IEEE 754 number.
template <typename T>
struct Format;

template <>
struct Format<float> {
  using Bits = uint32_t;
  static constexpr int32_t fraction_bits = 23;
  static constexpr int32_t exponent_bias = 127;
};

template <>
struct Format<double> {
  using Bits = uint64_t;
  static constexpr int32_t fraction_bits = 52;
  static constexpr int32_t exponent_bias = 1023;
};

// For the exponent of a normal number.
template <typename T>
KINDLING_HOST_DEVICE inline T power_of_two(int32_t exponent) {
  const int32_t biased = exponent + Format<T>::exponent_bias;
  return bit_cast<T>(static_cast<typename Format<T>::Bits>(biased) << Format<T>::fraction_bits);
}

template <typename T>
KINDLING_HOST_DEVICE inline T infinity() {
  return power_of_two<T>(Format<T>::exponent_bias + 1);
}

template <typename T>
KINDLING_HOST_DEVICE inline T not_a_number() {
  return static_cast<T>(bit_cast<float>(0x7FC00000U));
}

template <typename T>
KINDLING_HOST_DEVICE inline T abs(T value) {
  using Bits = typename Format<T>::Bits;
  return bit_cast<T>(bit_cast<Bits>(value) & (~Bits{0} >> 1));
}

template <typename T>
KINDLING_HOST_DEVICE inline bool is_finite(T value) {
  return abs(value) < infinity<T>();
}

// Processors disagree on the bits of a NaN that arithmetic makes, so every result that could be one
// goes through this. It works on bits, since a compiler may take any NaN for any other.
template <typename T>
KINDLING_HOST_DEVICE inline T canonical(T value) {
  using Bits = typename Format<T>::Bits;
  const auto infinite = bit_cast<Bits>(infinity<T>());
  const Bits quiet = Bits{1} << (Format<T>::fraction_bits - 1);
  const auto bits = bit_cast<Bits>(value);
  return bit_cast<T>((bits & (~Bits{0} >> 1)) > infinite ? infinite | quiet : bits);
}

// These three keep a NaN in their first argument.
template <typename T>
KINDLING_HOST_DEVICE inline T max(T value, T floor) {
  return value < floor ? floor : value;
}

template <typename T>
KINDLING_HOST_DEVICE inline T min(T value, T ceiling) {
  return ceiling < value ? ceiling : value;
}

template <typename T>
KINDLING_HOST_DEVICE inline T clamp(T value, T floor, T ceiling) {
  return min(max(value, floor), ceiling);
}

// value * weight, but zero for a weight of zero even if the value is not finite. It masks bits: a
// compiler would move the value's whole computation under a condition, and not vectorise it.
template <typename T>
KINDLING_HOST_DEVICE inline T weigh(T value, T weight) {
  using Bits = typename Format<T>::Bits;
  return bit_cast<T>(bit_cast<Bits>(value * weight) & (Bits{0} - Bits{weight != 0}));
}

template <typename T>
KINDLING_HOST_DEVICE inline T square(T value) {
  return value * value;
}

KINDLING_HOST_DEVICE inline float sqrt(float value) { return ::sqrtf(value); }
KINDLING_HOST_DEVICE inline double sqrt(double value) { return ::sqrt(value); }

// The sum of Series::coefficient(n) * x^(n - first) for n from first to last, by Horner's rule.
template <typename Series, int32_t first, int32_t last, typename T>
KINDLING_HOST_DEVICE inline T power_series(T x) {
  constexpr T coefficient = static_cast<T>(Series::coefficient(first));
  if constexpr (first == last) {
    return coefficient;
  } else {
    return coefficient + x * power_series<Series, first + 1, last>(x);
  }
}

// Keys whose order as integers is the order of the floats. Both zeros have one key.
KINDLING_HOST_DEVICE inline uint32_t to_sort_key(float value) {
  const auto bits = bit_cast<uint32_t>(value + 0.0F);
  // A negative number has all its bits flipped, and any other only its sign.
  const auto ones_if_negative = static_cast<uint32_t>(static_cast<int32_t>(bits) >> 31);
  return bits ^ (ones_if_negative | 0x80000000U);
}

// The greatest value has the least of these.
KINDLING_HOST_DEVICE inline uint32_t to_descending_key(float value) { return ~to_sort_key(value); }

KINDLING_HOST_DEVICE inline float from_sort_key(uint32_t key) {
  return bit_cast<float>(key >> 31 != 0 ? key & 0x7FFFFFFFU : ~key);
}

}  // namespace kindling::math
