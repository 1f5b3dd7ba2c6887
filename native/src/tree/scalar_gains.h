#pragma once

#include <algorithm>
#include <array>

#include "tree/gain_bound.h"

namespace kindling {

// The first candidate of the highest gain, or index -1 if none beats the gain given.
struct Winner {
  float gain;
  int64_t index;
};

// The largest gain that `gain` beats, or zero.
inline float just_below(float gain) {
  return bit_cast<float>(std::max(bit_cast<int32_t>(gain) - 1, 0));
}

// Scores lists of left sums for one node with scalar leaves. Its loops are for run_vectorised.
class ScalarGains {
 public:
  ScalarGains(const GainRules& rules, GradientSum total, WeightBounds bounds)
      : rules_(rules),
        total_(total),
        bounds_(bounds),
        parent_score_(rules.node_score(total, bounds)),
        bound_(rules, total, parent_score_) {}

  Winner find_winner(Span<const GradientSum> lefts, int32_t direction, float gain_to_beat) const {
    Winner winner{gain_to_beat, -1};
    if (lefts.size() < group) {
      std::array<GradientSum, group> padded{};  // with candidates that are too light
      for (int64_t index = 0; index < lefts.size(); ++index) padded[index] = lefts[index];
      search_window(padded, 0, direction, winner);
      return winner;
    }
    for (int64_t first = 0; first < lefts.size(); first += window) {
      const int64_t start = std::min(first, lefts.size() - group);
      search_window(lefts.subspan(start, std::min(window, lefts.size() - start)), start, direction,
                    winner);
    }
    return winner;
  }

  // False if no set of the bins can reach the gain.
  bool may_any_set_reach(Span<const GradientSum> bins, float gain) const {
    return bound_.promise_of_any_set(bins, total_) >= bound_.least_promise(gain);
  }

 private:
  // Loops take whole groups, so the last may overlap the one before.
  static constexpr int64_t group = 16;

  // A key is a promise with its index in its low bits, so the greatest key names the candidate.
  static constexpr int64_t window = 1024;
  static constexpr int32_t index_bits = window - 1;

  // Scores the most promising candidate's group, for as long as it could hold a winner. The bound
  // is as a rule tight, so that is once at most.
  void search_window(Span<const GradientSum> lefts, int64_t offset, int32_t direction,
                     Winner& winner) const {
    alignas(64) std::array<int32_t, window> keys;
    const int64_t whole = lefts.size() / group * group;
    const auto start_of = [&](int64_t index) {
      return std::min(index / group * group, lefts.size() - group);
    };
    int32_t greatest = make_keys(lefts.data(), 0, whole, keys.data());
    if (whole < lefts.size()) {
      greatest = std::max(greatest, make_keys(&lefts[start_of(whole)], whole, group, &keys[whole]));
    }
    const int64_t key_count = (lefts.size() + group - 1) / group * group;
    while ((greatest | index_bits) >= bit_cast<int32_t>(bound_.least_promise(winner.gain))) {
      const int64_t index = greatest & index_bits;
      score_group(&lefts[start_of(index)], offset + start_of(index), direction, winner);
      std::fill_n(&keys[index / group * group], group, -1);
      greatest = -1;
      for (int64_t at = 0; at < key_count; ++at) greatest = std::max(greatest, keys[at]);
    }
  }

  // Returns the greatest.
  int32_t make_keys(const GradientSum* lefts, int64_t first_index, int64_t count,
                    int32_t* keys) const {
    int32_t greatest = -1;
    for (int32_t at = 0; at < static_cast<int32_t>(count / group * group); ++at) {
      const float promise = bound_.promise(lefts[at].gradient, lefts[at].hessian);
      keys[at] =
          (bit_cast<int32_t>(promise) & ~index_bits) | static_cast<int32_t>(first_index + at);
      greatest = std::max(greatest, keys[at]);
    }
    return greatest;
  }

  void score_group(const GradientSum* lefts, int64_t offset, int32_t direction,
                   Winner& winner) const {
    std::array<float, group> gains;
    int32_t highest = 0;  // gains are not negative, so their bits order as they do
    for (int64_t index = 0; index < group; ++index) {
      const GradientSum left{lefts[index].gradient, lefts[index].hessian};
      gains[index] = rules_.split_gain(left, total_, parent_score_, bounds_, direction);
      highest = std::max(highest, bit_cast<int32_t>(gains[index]));
    }
    const auto gain = bit_cast<float>(highest);
    if (gain < winner.gain) return;
    const int64_t index = offset + (std::find(gains.begin(), gains.end(), gain) - gains.begin());
    if (gain > winner.gain || index < winner.index) winner = {gain, index};
  }

  GainRules rules_;
  GradientSum total_;
  WeightBounds bounds_;
  float parent_score_;
  GainBound bound_;
};

}  // namespace kindling
