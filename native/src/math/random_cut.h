#pragma once

#include "math/fixed_point.h"
#include "math/random.h"

namespace kindling {

// The one threshold that a node tries for a feature, under random_thresholds. It is a random
// quantile of the node's own hessians, moved to the nearer edge of its bin, so it never falls
// outside the node's values. Sums are of the first output, over the rows that have the feature.
class RandomCut {
 public:
  KINDLING_HOST_DEVICE RandomCut(RandomKey node, int32_t feature, int64_t hessian)
      : hessian_(hessian),
        quantile_(static_cast<int64_t>(node.uniform(feature) * static_cast<double>(hessian))) {}

  // Its bin is the first whose running sum passes it.
  KINDLING_HOST_DEVICE bool is_passed_by(int64_t running) const { return running > quantile_; }

  // Whether that bin goes left, given the running sums before it and through it.
  KINDLING_HOST_DEVICE bool takes_its_bin(int64_t before, int64_t through) const {
    return before == 0 || (through < hessian_ && through - quantile_ <= quantile_ - before);
  }

 private:
  int64_t hessian_;
  int64_t quantile_;
};

// What a node tries with its cut, in the order that breaks ties. Without missing values only the
// first can win.
struct RandomCandidate {
  static constexpr int32_t count = 3;

  KINDLING_HOST_DEVICE bool sends_missing_left() const { return rank == 1; }
  KINDLING_HOST_DEVICE bool parts_only_missing() const { return rank == 2; }

  KINDLING_HOST_DEVICE GradientSum left(GradientSum below_cut, GradientSum present,
                                        GradientSum total) const {
    if (parts_only_missing()) return present;
    return sends_missing_left() ? below_cut + (total - present) : below_cut;
  }

  int32_t rank;
};

}  // namespace kindling
