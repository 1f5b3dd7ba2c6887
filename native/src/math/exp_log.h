#pragma once

#include "math/scalar.h"

// Exponentials and logarithms of float and double, within two units in the last place. None has a
// branch or a table, so loops over them vectorise.
namespace kindling::math {

constexpr double ln2 = 0.6931471805599453;

namespace detail {

// ln 2 is split so that its high part times any exponent is exact.
template <typename T>
struct Reduction;

template <>
struct Reduction<float> {
  static constexpr float ln2_high = 0x1.62e4p-1F;
  static constexpr float ln2_low = 1.4286068203094173e-6F;
  static constexpr float exp_limit = 105;  // beyond it, exp is zero or infinite
  static constexpr int32_t exp_terms = 7;
  static constexpr int32_t log_terms = 4;
};

template <>
struct Reduction<double> {
  static constexpr double ln2_high = 0x1.62e42feep-1;
  static constexpr double ln2_low = 1.9082149292705877e-10;
  static constexpr double exp_limit = 746;
  static constexpr int32_t exp_terms = 13;
  static constexpr int32_t log_terms = 10;
};

struct ExpSeries {
  KINDLING_HOST_DEVICE static constexpr double coefficient(int32_t n) {
    return n == 0 ? 1 : coefficient(n - 1) / n;
  }
};

struct AtanhSeries {
  KINDLING_HOST_DEVICE static constexpr double coefficient(int32_t n) { return 2.0 / (2 * n + 1); }
};

// exp(x) = 2^exponent * (1 + excess).
template <typename T>
struct SplitExp {
  int32_t exponent;
  T excess;
};

template <typename T>
KINDLING_HOST_DEVICE inline SplitExp<T> split_exp(T x) {
  using Constants = Reduction<T>;
  // Adding 1.5 * 2^fraction_bits rounds to an integer, and leaves it in the low bits.
  const T shifter = T{1.5} * power_of_two<T>(Format<T>::fraction_bits);
  const T shifted = x * static_cast<T>(1 / ln2) + shifter;
  const T whole = shifted - shifter;
  const T rest = x - whole * Constants::ln2_high - whole * Constants::ln2_low;
  return {static_cast<int16_t>(bit_cast<typename Format<T>::Bits>(shifted)),
          rest + rest * rest * power_series<ExpSeries, 2, Constants::exp_terms>(rest)};
}

}  // namespace detail

template <typename T>
KINDLING_HOST_DEVICE inline T exp(T x) {
  constexpr T limit = detail::Reduction<T>::exp_limit;
  const auto split = detail::split_exp(clamp(x, -limit, limit));
  // Two factors reach the subnormal numbers and infinity.
  const int32_t half = split.exponent >> 1;
  return (1 + split.excess) * power_of_two<T>(half) * power_of_two<T>(split.exponent - half);
}

// exp(x) - 1, for x up to 80.
template <typename T>
KINDLING_HOST_DEVICE inline T expm1(T x) {
  const auto split = detail::split_exp(max(x, T{-80}));
  const T scale = power_of_two<T>(split.exponent);
  return scale * split.excess + (scale - 1);
}

template <typename T>
KINDLING_HOST_DEVICE inline T log(T x) {
  using Bits = typename Format<T>::Bits;
  using Constants = detail::Reduction<T>;
  constexpr int32_t fraction_bits = Format<T>::fraction_bits;
  constexpr int32_t bias = Format<T>::exponent_bias;

  // x = 2^exponent * (1 + f), with 1 + f from sqrt(1/2) to sqrt(2).
  const bool subnormal = x < power_of_two<T>(1 - bias);
  const Bits root_half = bit_cast<Bits>(static_cast<T>(0.7071067811865476));
  const Bits bits = bit_cast<Bits>(x * (subnormal ? power_of_two<T>(fraction_bits) : T{1})) +
                    (bit_cast<Bits>(T{1}) - root_half);
  const T exponent = static_cast<T>(static_cast<int32_t>(bits >> fraction_bits)) -
                     (subnormal ? T{bias + fraction_bits} : T{bias});
  const T f = bit_cast<T>((bits & ((Bits{1} << fraction_bits) - 1)) + root_half) - 1;

  // log(1 + f) = 2 atanh(s) = f - s * (f - tail), because 2s = f - s * f.
  const T s = f / (2 + f);
  const T tail = s * s * power_series<detail::AtanhSeries, 1, Constants::log_terms>(s * s);
  const T result =
      exponent * Constants::ln2_high + (f - (s * (f - tail) - exponent * Constants::ln2_low));

  const T of_positive = x < infinity<T>() ? result : x;
  const T of_other = x == 0 ? -infinity<T>() : not_a_number<T>();
  return x > 0 ? of_positive : of_other;
}

// log(1 + x).
template <typename T>
KINDLING_HOST_DEVICE inline T log1p(T x) {
  const T sum = 1 + x;
  const T lost = (x - (sum - 1)) / sum;
  return log(sum) + (is_finite(lost) ? lost : T{0});
}

KINDLING_HOST_DEVICE inline double log2(double x) { return log(x) / ln2; }

}  // namespace kindling::math
