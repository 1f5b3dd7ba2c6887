#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "tree/split.h"

namespace kindling {

// Bounds a candidate's gain from above, for a fraction of the cost of scoring it.
//
// With D = H + lambda, no weight scores above G^2 / D. And the two sides' D have a fixed sum S, so
//   GL^2 / DL + GR^2 / DR = G^2 / S + S (GL - DL G / S)^2 / (DL DR).
// The last fraction is the candidate's promise, and takes one division in float32. All of it is in
// the sums' integer units, where lambda is rounded down: that only raises the bound.
class GainBound {
 public:
  GainBound(const GainRules& rules, GradientSum total, float parent_score)
      : lambda_(std::min(std::floor(rules.lambda / rules.hessian_unit), 0x1p61)),
        both_(to_double(total.hessian) + 2 * lambda_),
        slope_(both_ > 0 ? to_double(total.gradient) / both_ : 0),
        least_product_(least_product(rules)),
        parent_score_(parent_score),
        underflow_((rules.to_real(total).hessian + 2 * rules.lambda + 1) * 0x1p-147),
        to_promise_(rules.hessian_unit / (rules.gradient_unit * rules.gradient_unit) / both_) {}

  // Negative if a side is too light.
  float promise(int64_t left_gradient, int64_t left_hessian) const {
    const double left_divisor = to_double(left_hessian) + lambda_;
    const auto product = static_cast<float>(left_divisor * (both_ - left_divisor));
    const auto excess = static_cast<float>(to_double(left_gradient) - slope_ * left_divisor);
    const float fraction = excess * excess / product;
    return product >= least_product_ ? fraction : -1;
  }

  // No candidate that promises less can reach the gain. The slack covers the roundings and
  // underflow of split_gain, and then the roundings of `promise`.
  float least_promise(float gain) const {
    const double needed = (double{gain} + parent_score_) * slack - underflow_;
    const double least = (needed * to_promise_ - slope_ * slope_) * slack;
    return least > 0x1p-100 ? static_cast<float>(std::min(least, 0x1p127)) : 0;
  }

  // Of any split that keeps each bin whole. To part every bin from every other, and the missing
  // values from them all, would score the sum of their G^2 / H, and no coarser split scores more.
  float promise_of_any_set(Span<const GradientSum> bins, GradientSum total) const {
    const auto own_score = [](GradientSum sum) {
      const double gradient = to_double(sum.gradient);
      return gradient * gradient / std::max(to_double(sum.hessian), 0x1p-900);
    };
    double score = 0;
    int64_t signs = 0;
    for (const GradientSum bin : bins) {
      score += own_score(bin);
      signs |= bin.hessian;
      total = total - bin;
    }
    const double bound = (score + own_score(total)) / slack / both_ - slope_ * slope_;
    return (signs | total.hessian) >= 0 && bound < 0x1p127 ? static_cast<float>(bound)
                                                           : std::numeric_limits<float>::max();
  }

 private:
  static constexpr double slack = 1 - 0x1p-20;

  // DL DR falls towards both ends, so one comparison holds both sides to min_child_weight.
  float least_product(const GainRules& rules) const {
    const double lightest = std::max(1.0, rules.min_child_weight / rules.hessian_unit) + lambda_;
    if (lightest * slack > both_ / 2) return std::numeric_limits<float>::infinity();
    return static_cast<float>(lightest * (both_ - lightest) * slack);
  }

  double lambda_;  // capped, so that a product fits a float
  double both_;
  double slope_;
  float least_product_;
  double parent_score_;
  double underflow_;
  double to_promise_;
};

}  // namespace kindling
