#pragma once

#include "math/scalar.h"
#include "predict/shap_walk.h"

namespace kindling {

// One row's sums for one output, as a ShapWalk leaves them, and how they become XGBoost's layouts.
// The output must hold zeros, which features without a slot keep.
struct ShapOutput {
  const int32_t* features;  // of each slot
  int32_t slot_count;
  int64_t feature_count;
  const double* sums;
  const double* pair_sums;
  int32_t stride;  // the walk's lanes
  double bias;     // the base margin plus the trees' mean

  KINDLING_HOST_DEVICE void write_contributions(float* output) const {
    for (int64_t slot = 0; slot < slot_count; ++slot) {
      output[features[slot]] = to_result(sums[slot * stride]);
    }
    output[feature_count] = to_result(bias);
  }

  // The diagonal takes what a feature's interactions leave of its contribution.
  KINDLING_HOST_DEVICE void write_interactions(float* output) const {
    const int64_t width = feature_count + 1;
    for (int64_t slot = 0; slot < slot_count; ++slot) {
      float* line = output + features[slot] * width;
      double rest = sums[slot * stride];
      for (int64_t other = 0; other < slot_count; ++other) {
        if (other == slot) continue;
        const double interaction = pair_sums[pair_index(slot, other) * stride] / 2;
        line[features[other]] = to_result(interaction);
        rest -= interaction;
      }
      line[features[slot]] = to_result(rest);
    }
    output[width * width - 1] = to_result(bias);
  }

  KINDLING_HOST_DEVICE static float to_result(double sum) {
    return math::canonical(static_cast<float>(sum));
  }
};

}  // namespace kindling
