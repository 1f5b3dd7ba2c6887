#pragma once

#include "math/exp_log.h"
#include "math/loss/loss_rows.h"

// Negative log likelihoods whose margin is the log of the mean.
namespace kindling {

// mean - label * margin. The hessian is inflated, which damps the steps where counts are rare.
struct PoissonLoss {
  float hessian_factor;  // exp(max_delta_step)

  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    const float mean = math::exp(margin);
    return {mean - label, mean * hessian_factor};
  }
};

// label / mean + margin.
struct GammaLoss {
  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    const float ratio = label / math::exp(margin);
    return {1 - ratio, ratio};
  }
};

// mean^(2 - power) / (2 - power) - label * mean^(1 - power) / (1 - power).
struct TweedieLoss {
  float power;

  KINDLING_HOST_DEVICE Derivatives operator()(float margin, float label) const {
    const float expected = math::exp((2 - power) * margin);
    const float observed = label * math::exp((1 - power) * margin);
    return {expected - observed, (2 - power) * expected - (1 - power) * observed};
  }
};

}  // namespace kindling
