#pragma once

#include "math/exp_log.h"

namespace kindling::math {

KINDLING_HOST_DEVICE inline float sigmoid(float x) { return 1 / (1 + exp(-x)); }

// log(1 + exp(x)).
KINDLING_HOST_DEVICE inline float softplus(float x) { return max(x, 0.0F) + log1p(exp(-abs(x))); }

KINDLING_HOST_DEVICE inline float inverse_softplus(float x) { return x + log(-expm1(-x)); }

template <typename T>
KINDLING_HOST_DEVICE inline T tanh(T x) {
  const T excess = expm1(2 * min(abs(x), T{20}));
  const T magnitude = excess / (excess + 2);
  return x < 0 ? -magnitude : magnitude;
}

namespace detail {

struct ErfSeries {
  KINDLING_HOST_DEVICE static constexpr double coefficient(int32_t n) {
    return n == 0 ? 2 : coefficient(n - 1) * 2 / (2 * n + 1);
  }
};

// erfc(x) * sqrt(pi) * exp(x^2) / x for x from 2, by the continued fraction
// 1 / (x^2 + 1/2 - (1 * 2 / 4) / (x^2 + 5/2 - (3 * 4 / 4) / (x^2 + 9/2 - ...))).
KINDLING_HOST_DEVICE inline double erfc_fraction(double x_squared) {
  double numerator = 0;
  double denominator = 1;
  for (int32_t level = 22; level > 0; --level) {
    const double next =
        (x_squared + (2 * level - 1.5)) * denominator - level * (level - 0.5) * numerator;
    numerator = denominator;
    denominator = next;
  }
  return numerator / denominator;
}

}  // namespace detail

KINDLING_HOST_DEVICE inline double erf(double x) {
  constexpr double inverse_root_pi = 0.5641895835477563;
  if (abs(x) >= 6) return x < 0 ? -1 : 1;
  const double x_squared = x * x;
  const double factor = x * exp(-x_squared) * inverse_root_pi;
  if (abs(x) < 2) return factor * power_series<detail::ErfSeries, 0, 31>(x_squared);
  return (x < 0 ? -1 : 1) - factor * detail::erfc_fraction(x_squared);
}

// log(x!) for x from 0 to the largest float, within 1e-13 or that fraction of it. Stirling's series
// gives log((x + 7)!), and the seven extra factors are divided out.
KINDLING_HOST_DEVICE inline double log_factorial(double x) {
  constexpr double log_root_two_pi = 0.9189385332046728;
  const double extra = (x + 1) * (x + 2) * (x + 3) * (x + 4) * (x + 5) * (x + 6) * (x + 7);
  const double z = x + 8;
  const double w = 1 / (z * z);
  const double tail = 1.0 / 1680 - w * (1.0 / 1188 - w * (691.0 / 360360));
  const double series = (1.0 / 12 - w * (1.0 / 360 - w * (1.0 / 1260 - w * tail))) / z;
  return (z - 0.5) * log(z) - z + log_root_two_pi + series - log(extra);
}

}  // namespace kindling::math
