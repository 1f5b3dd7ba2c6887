#pragma once

#include "predict/shap_walk.h"

namespace kindling {

// A Gauss point t. The first two add up to exactly 1, so that a feature's first edge divides by 1.
struct ShapPosition {
  static ShapPosition closest_to(double t) {
    const float rest = 1 - static_cast<float>(t);
    return {1 - rest, rest, -1 / rest};
  }

  float t;
  float rest;
  float lost_g;  // g where o is 0
};

// `before` and `after` are z on either side of an edge. See shap_walk.h for f and g.
//
// The differences of two g are simplified until nothing cancels, and so floats serve. One row can
// then compute the terms in less time than it takes to read them.
inline ShapTerms shap_terms(ShapPosition at, float before, float after) {
  const float per_f_before = 1 / (before * at.rest + at.t);
  const float f_falling = after * at.rest;
  const float f_staying = f_falling + at.t;
  return {f_staying * per_f_before, (before - after) / f_staying * per_f_before,
          f_falling * per_f_before, at.lost_g * per_f_before};
}

}  // namespace kindling
