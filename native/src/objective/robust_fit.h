#pragma once

#include <vector>

#include "objective/residuals.h"

namespace kindling {

// Fits a constant to each group of residuals, for the losses that grow linearly far from the label.
// They have no curvature there, so Newton's step would be endless. Their gradients only shape the
// tree, and its leaves are then refitted, as in Friedman's "Greedy Function Approximation" (2001).
class RobustFit {
 public:
  // One output for each alpha, all of the same label.
  static RobustFit quantiles(std::vector<float> alphas) { return {std::move(alphas), 0}; }
  static RobustFit median() { return {{}, 0}; }
  static RobustFit pseudo_huber(float slope) { return {{}, slope}; }

  // For each group, what to add to one output's margins.
  std::vector<float> steps(const GroupedResiduals& residuals, int32_t output) const;

 private:
  RobustFit(std::vector<float> alphas, float slope) : alphas_(std::move(alphas)), slope_(slope) {}

  std::vector<float> alphas_;
  float slope_;
};

}  // namespace kindling
