#pragma once

#include "math/loss/loss_rows.h"
#include "math/special.h"

// The accelerated failure time model: log(time) = margin + scale * z, where z is noise.
namespace kindling {

// Derivatives of a loss with respect to margin / scale.
struct NoiseDerivatives {
  double gradient;
  double hessian;
};

struct NoisePoint {
  double cumulative;
  double density;
  double density_slope;
};

// Each kind of noise gives its distribution at z, the derivatives of -log(density) there, and the
// derivatives far out in a tail, where an interval's probability rounds to zero.
struct NormalNoise {
  KINDLING_HOST_DEVICE static NoisePoint at(double z) {
    constexpr double root_two = 1.4142135623730951;
    constexpr double root_two_pi = 2.5066282746310002;
    const double density = math::exp(-z * z / 2) / root_two_pi;
    return {(1 + math::erf(z / root_two)) / 2, density, -z * density};
  }
  KINDLING_HOST_DEVICE static NoiseDerivatives observed(double z) { return {-z, 1}; }
  KINDLING_HOST_DEVICE static NoiseDerivatives tail(bool upper) {
    return {upper ? -math::infinity<double>() : math::infinity<double>(), 1};
  }
};

struct LogisticNoise {
  KINDLING_HOST_DEVICE static NoisePoint at(double z) {
    const double odds = math::exp(z);
    if (!math::is_finite(odds * odds)) return {1, 0, 0};
    const double density = odds / math::square(1 + odds);
    return {odds / (1 + odds), density, density * (1 - odds) / (1 + odds)};
  }
  KINDLING_HOST_DEVICE static NoiseDerivatives observed(double z) {
    const double slope = math::tanh(z / 2);
    return {-slope, (1 - slope * slope) / 2};
  }
  KINDLING_HOST_DEVICE static NoiseDerivatives tail(bool upper) { return {upper ? -1.0 : 1.0, 0}; }
};

// The Gumbel distribution of a minimum, which makes the times Weibull.
struct ExtremeNoise {
  KINDLING_HOST_DEVICE static NoisePoint at(double z) {
    const double hazard = math::exp(z);
    if (!math::is_finite(hazard)) return {1, 0, 0};
    const double survival = math::exp(-hazard);
    const double density = hazard * survival;
    return {1 - survival, density, (1 - hazard) * density};
  }
  KINDLING_HOST_DEVICE static NoiseDerivatives observed(double z) {
    const double hazard = math::exp(z);
    return {1 - hazard, hazard};
  }
  KINDLING_HOST_DEVICE static NoiseDerivatives tail(bool upper) {
    return observed(upper ? math::infinity<double>() : -math::infinity<double>());
  }
};

// Minus the log of the density of an observed time (lower == upper), or else of the probability
// that the time is between its bounds. The floors and ceilings are XGBoost's, but the ceilings rise
// as the scale falls below one: a hessian that is cut short would make every step overshoot.
template <typename Noise>
struct FailureTimeLoss {
  double scale;

  KINDLING_HOST_DEVICE double value(float margin, float lower, float upper) const {
    const double likelihood = lower == upper
                                  ? Noise::at(noise(margin, lower)).density / (scale * lower)
                                  : change(margin, lower, upper).cumulative;
    return -math::log(math::max(likelihood, 1e-12));
  }

  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float lower, float upper) const {
    const NoiseDerivatives raw =
        lower == upper ? Noise::observed(noise(margin, lower)) : censored(margin, lower, upper);
    const double sharpness = math::max(1.0, 1 / scale);
    const double steepest = 15 * sharpness;
    return {static_cast<float>(math::clamp(raw.gradient / scale, -steepest, steepest)),
            static_cast<float>(
                math::clamp(raw.hessian / (scale * scale), 1e-16, steepest * sharpness))};
  }

 private:
  KINDLING_HOST_DEVICE double noise(double margin, double time) const {
    return (math::log(time) - margin) / scale;
  }

  // Of the distribution, from the lower bound to the upper.
  KINDLING_HOST_DEVICE NoisePoint change(float margin, float lower, float upper) const {
    const NoisePoint from = lower > 0 ? Noise::at(noise(margin, lower)) : NoisePoint{0, 0, 0};
    const NoisePoint to =
        math::is_finite(upper) ? Noise::at(noise(margin, upper)) : NoisePoint{1, 0, 0};
    return {to.cumulative - from.cumulative, to.density - from.density,
            to.density_slope - from.density_slope};
  }

  KINDLING_HOST_DEVICE NoiseDerivatives censored(float margin, float lower, float upper) const {
    const NoisePoint interval = change(margin, lower, upper);
    if (interval.cumulative <= 0) return Noise::tail(noise(margin, lower) > 0);
    const double gradient = interval.density / interval.cumulative;
    return {gradient, gradient * gradient - interval.density_slope / interval.cumulative};
  }
};

template <int32_t capacity, typename Noise>
KINDLING_HOST_DEVICE void differentiate(FailureTimeLoss<Noise> loss, const LossRows& rows) {
  const float* lower = rows.plane(rows.labels, 0);
  const float* upper = rows.plane(rows.labels, 1);
  rows.store(0, [=](int32_t row, float margin) { return loss(margin, lower[row], upper[row]); });
}

}  // namespace kindling
