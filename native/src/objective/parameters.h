#pragma once

#include <cmath>
#include <vector>

#include "common/error.h"
#include "math/loss/failure_time.h"

// The checked forms of the parameters that objectives and metrics share.
namespace kindling {

inline float huber_slope(const KindlingObjective& parameters) {
  const float slope = parameters.huber_slope;
  require(std::isfinite(slope) && slope != 0, "huber_slope is ", slope,
          ", but it must be finite and not zero.");
  return slope;
}

inline float tweedie_power(float power) {
  require(power >= 1 && power <= 2, "The Tweedie variance power is ", power,
          ", but it must be from 1 to 2.");
  return power;
}

// `name` is quantile_alpha or expectile_alpha.
inline std::vector<float> checked_alphas(const KindlingObjective& parameters, const char* name) {
  require(parameters.alphas != nullptr, name, " is not set.");
  std::vector<float> alphas(parameters.alphas, parameters.alphas + parameters.output_count);
  for (size_t index = 0; index < alphas.size(); ++index) {
    const float alpha = alphas[index];
    require(alpha >= 0 && alpha <= 1, name, " holds ", alpha, ", but each must be from 0 to 1.");
    require(index == 0 || alphas[index - 1] <= alpha, name, " must be in ascending order.");
  }
  return alphas;
}

// Returns use(loss) for the FailureTimeLoss that the parameters describe.
template <typename Use>
auto with_failure_time_loss(const KindlingObjective& parameters, const Use& use) {
  const float scale = parameters.aft_scale;
  require(std::isfinite(scale) && scale > 0, "aft_loss_distribution_scale is ", scale,
          ", but it must be finite and above 0.");
  switch (parameters.aft_distribution) {
    case KINDLING_DISTRIBUTION_NORMAL:
      return use(FailureTimeLoss<NormalNoise>{scale});
    case KINDLING_DISTRIBUTION_LOGISTIC:
      return use(FailureTimeLoss<LogisticNoise>{scale});
    case KINDLING_DISTRIBUTION_EXTREME:
      return use(FailureTimeLoss<ExtremeNoise>{scale});
  }
  fail(KINDLING_STATUS_INVALID_ARGUMENT, "The AFT distribution ", parameters.aft_distribution,
       " is unknown.");
}

}  // namespace kindling
