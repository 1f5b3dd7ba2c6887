#pragma once

#include <algorithm>

#include "tree/split.h"

namespace kindling {

// The first candidate of the highest gain, or index -1 if none beats the gain given.
struct Winner {
  float gain;
  int64_t index;
};

// Scores lists of left sums for one node with scalar leaves. Its loops are for run_vectorised.
class ScalarGains {
 public:
  ScalarGains(const GainRules& rules, GradientSum total, WeightBounds bounds, int32_t direction)
      : rules_(rules),
        total_(total),
        bounds_(bounds),
        direction_(direction),
        parent_score_(rules.node_score(total, bounds)) {}

  Winner find_winner(Span<const GradientSum> lefts, float gain_to_beat) const {
    Winner winner{std::max(gain_to_beat, gain_below_sample(lefts)), -1};
    for (int64_t first = 0; first < lefts.size(); first += group) {
      const auto part = lefts.subspan(first, std::min(group, lefts.size() - first));
      if (!may_beat(part, winner.gain)) continue;
      float gains[group];
      const float highest = score(part, gains);
      if (highest > winner.gain) {
        winner = {highest, first + (std::find(gains, gains + part.size(), highest) - gains)};
      }
    }
    return winner;
  }

 private:
  static constexpr int64_t group = 32;

  // A lower bound on the winner's gain: the float just below the best gain of a sample. Gains rise
  // smoothly towards a feature's best, so without it half the groups would beat those before them.
  float gain_below_sample(Span<const GradientSum> lefts) const {
    const int64_t count = std::min(group, lefts.size() / group / 8 * 8);
    if (count == 0) return 0;
    const int64_t spacing = lefts.size() / count;
    GradientSum sample[group];
    for (int64_t index = 0; index < count; ++index) {
      sample[index] = lefts[index * spacing + spacing / 2];
    }
    float gains[group];
    const auto best_bits = bit_cast<int32_t>(score({sample, count}, gains));
    return bit_cast<float>(std::max(best_bits - 1, 0));
  }

  // Most groups cannot beat `gain`, and this shows it for a fraction of the cost of scoring them.
  // With D = H + lambda, no weight scores above G^2 / D, and the comparison needs no division:
  //   GL^2 DR + GR^2 DL > needed * DL * DR.
  // The slack covers the float32 roundings and underflow of split_gain, so no winner is missed.
  bool may_beat(Span<const GradientSum> lefts, float gain) const {
    const GainRules::Sums total = rules_.to_real(total_);
    const double both = total.hessian + 2 * rules_.lambda;
    const double needed = (double{gain} + parent_score_) * (1 - 0x1p-20) - (both + 1) * 0x1p-147;
    int64_t signs = 0;
    for (const GradientSum& sum : lefts) {
      const GainRules::Sums left = rules_.to_real({sum.gradient, sum.hessian});
      const double right_gradient = total.gradient - left.gradient;
      const double left_divisor = left.hessian + rules_.lambda;
      const double right_divisor = (total.hessian - left.hessian) + rules_.lambda;
      const double shortfall =
          (needed * right_divisor - right_gradient * right_gradient) * left_divisor -
          left.gradient * left.gradient * right_divisor;
      signs |= bit_cast<int64_t>(shortfall);  // negative if any shortfall is
    }
    return signs < 0;
  }

  float score(Span<const GradientSum> lefts, float* gains) const {
    int32_t highest = 0;  // gains are not negative, so their bits order as they do
    for (int64_t index = 0; index < lefts.size(); ++index) {
      const GradientSum left{lefts[index].gradient, lefts[index].hessian};
      gains[index] = rules_.split_gain(left, total_, parent_score_, bounds_, direction_);
      highest = std::max(highest, bit_cast<int32_t>(gains[index]));
    }
    return bit_cast<float>(highest);
  }

  GainRules rules_;
  GradientSum total_;
  WeightBounds bounds_;
  int32_t direction_;
  float parent_score_;
};

}  // namespace kindling
