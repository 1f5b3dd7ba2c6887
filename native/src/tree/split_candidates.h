#pragma once

#include <algorithm>

#include "common/read_ahead.h"
#include "tree/split.h"

namespace kindling {

// Names one of a feature's candidate splits.
struct CandidateName {
  int32_t position;
  bool default_left;
};

// One output's sums over the bins of one feature. Missing values are what the bins lack of the
// total.
struct FeatureSums {
  GradientSum missing() const {
    GradientSum rest = total;
    for (const GradientSum bin : bins) rest = rest - bin;
    return rest;
  }

  Span<const GradientSum> bins;
  GradientSum total;
};

// Each function calls visit(name, left) for the candidates of one kind of feature, in the order
// that breaks ties, which is XGBoost's.

// The bins below `position` go left. Thresholds rise with missing values on the right...
template <typename Visit>
GradientSum visit_rising_thresholds(const FeatureSums& sums, const Visit& visit) {
  GradientSum left{};
  read_ahead<4>(
      sums.bins.size(), [&](int64_t bin) { return sums.bins[bin]; },
      [&](int64_t bin, GradientSum sum) {
        left += sum;
        visit(CandidateName{static_cast<int32_t>(bin) + 1, false}, left);
      });
  return left;
}

// ...and then, if the node has any, fall with them on the left.
template <typename Visit>
void visit_falling_thresholds(const FeatureSums& sums, const Visit& visit) {
  GradientSum left = sums.total;
  for (auto bin = static_cast<int32_t>(sums.bins.size()) - 1; bin >= 0; --bin) {
    left = left - sums.bins[bin];
    visit(CandidateName{bin, true}, left);
  }
}

// Bin `position` alone goes right.
template <typename Visit>
void visit_single_categories(const FeatureSums& sums, const Visit& visit) {
  const GradientSum missing = sums.missing();
  for (int32_t bin = 0; bin < sums.bins.size(); ++bin) {
    visit(CandidateName{bin, true}, sums.total - sums.bins[bin]);
    visit(CandidateName{bin, false}, sums.total - sums.bins[bin] - missing);
  }
}

// With the bins in `order`, those before `position` go right. Up to `steps` are taken from each
// end, and missing values stay with the rest.
template <typename Visit>
void visit_category_sets(const FeatureSums& sums, Span<const int32_t> order, int32_t steps,
                         const Visit& visit) {
  GradientSum left = sums.total;
  for (int32_t position = 1; position <= steps; ++position) {
    left = left - sums.bins[order[position - 1]];
    visit(CandidateName{position, true}, left);
  }
  left = {};
  const auto count = static_cast<int32_t>(order.size());
  for (int32_t position = count - 1; position >= count - steps; --position) {
    left += sums.bins[order[position]];
    visit(CandidateName{position, false}, left);
  }
}

inline int32_t category_steps(int32_t bins, const SplitRules& rules) {
  return std::max(0, std::min(bins, rules.max_category_threshold) - 1);
}

// Sets split.right_bins from the winner of visit_category_sets. A model lists the categories that
// go right, so where those are thousands the sides are swapped, which parts the same rows.
inline void choose_category_set(Span<const int32_t> order, int32_t position,
                                Span<const GradientSum> totals, int32_t direction, Split& split) {
  constexpr int32_t longest_list = 4096;
  if (position <= longest_list || split.default_left || direction != 0) {
    split.right_bins.assign(order.begin(), order.begin() + position);
  } else {
    split.right_bins.assign(order.begin() + position, order.end());
    split.default_left = true;
    for (int64_t output = 0; output < totals.size(); ++output) {
      split.left[output] = totals[output] - split.left[output];
    }
  }
  std::sort(split.right_bins.begin(), split.right_bins.end());
}

// The winner's gain says nothing of values that its node never saw. Given the node's sums of
// missing values, this sends them where they do the least harm, and moves none of the node's rows.
inline void route_unseen_values(Span<const GradientSum> missing, Span<const GradientSum> totals,
                                int32_t bin_count, Split& split) {
  bool has_missing = false;
  bool parts_only_missing = true;
  int64_t left_excess = 0;
  for (int64_t output = 0; output < totals.size(); ++output) {
    const GradientSum left = split.left[output];
    const GradientSum right = totals[output] - left;
    has_missing |= !missing[output].is_zero();
    parts_only_missing &= (split.default_left ? left : right) == missing[output];
    left_excess += (left.hessian - right.hessian) / totals.size();
  }
  if (!has_missing) {
    split.default_left = left_excess > 0;  // the heavier child
  } else if (parts_only_missing && !split.is_categorical()) {
    split.first_right_bin = split.default_left ? 0 : bin_count;  // no number goes the missing way
  }
}

}  // namespace kindling
