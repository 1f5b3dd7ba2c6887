#pragma once

#include "math/scalar.h"
#include "predict/shap_walk.h"

namespace kindling {

// One row's sums for one output, as a ShapWalk leaves them, and how they become XGBoost's layouts.
struct ShapOutput {
  const int32_t* features;  // of each slot
  int32_t slot_count;
  int64_t feature_count;
  bool interactions;
  const double* sums;
  const double* pair_sums;
  int64_t stride;  // from one sum to the next
  float* numbers;  // they must hold zeros, which features without a slot keep

  // Its contribution, or its line of interactions, whose diagonal takes what the others leave of
  // it.
  KINDLING_HOST_DEVICE void write_slot(int64_t slot) const {
    float* line = numbers + (interactions ? features[slot] * (feature_count + 1) : 0);
    double rest = sums[slot * stride];
    for (int64_t other = 0; interactions && other < slot_count; ++other) {
      if (other == slot) continue;
      const double interaction = pair_sums[pair_index(slot, other) * stride] / 2;
      line[features[other]] = to_result(interaction);
      rest -= interaction;
    }
    line[features[slot]] = to_result(rest);
  }

  // The base margin plus the trees' mean.
  KINDLING_HOST_DEVICE void write_bias(double bias) const {
    numbers[feature_count * (interactions ? feature_count + 2 : 1)] = to_result(bias);
  }

  KINDLING_HOST_DEVICE static float to_result(double sum) {
    return math::canonical(static_cast<float>(sum));
  }
};

}  // namespace kindling
