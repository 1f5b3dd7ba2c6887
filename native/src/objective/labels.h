#pragma once

#include <cfloat>
#include <string>

#include "data/targets.h"

namespace kindling {

// The labels that an objective or a metric is defined for.
struct LabelDomain {
  float lowest;
  float highest;
  bool whole;
  std::string description;  // follows "needs"

  static LabelDomain finite() { return {-FLT_MAX, FLT_MAX, false, "finite labels"}; }
  static LabelDomain positive() { return {FLT_TRUE_MIN, FLT_MAX, false, "finite labels above 0"}; }
  static LabelDomain not_negative() { return {0, FLT_MAX, false, "finite labels of 0 or more"}; }
  static LabelDomain above_minus_one() {
    return {-1 + FLT_EPSILON / 2, FLT_MAX, false, "finite labels above -1"};
  }
  static LabelDomain probability() { return {0, 1, false, "labels from 0 to 1"}; }
  static LabelDomain binary() { return {0, 1, true, "labels of 0 or 1"}; }
  static LabelDomain classes(int32_t count);
};

// `user` is the XGBoost name of the objective or metric. A worker with no rows passes any check.
void check_labels(const Targets& targets, int32_t width, const LabelDomain& domain,
                  const char* user);

// Checks that each row holds the lower and upper bounds of a survival time.
void check_time_bounds(const Targets& targets, const char* user);

}  // namespace kindling
