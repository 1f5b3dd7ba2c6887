#pragma once

#include <algorithm>

#include "common/bitmap.h"
#include "common/read_ahead.h"
#include "tree/split.h"

namespace kindling {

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

// The two ends of a feature's categories, in order of weight.
struct CategoryEnds {
  // By a candidate of visit_category_sets.
  Span<const int32_t> set_apart_by(int64_t candidate) const {
    if (candidate < lowest.size()) return lowest.subspan(0, candidate + 1);
    const int64_t count = candidate + 1 - lowest.size();
    return highest.subspan(highest.size() - count, count);
  }

  Span<const int32_t> lowest;
  Span<const int32_t> highest;
};

// Each function calls visit(left) for the candidates of one kind of feature, in the order that
// breaks ties, which is XGBoost's.

// Thresholds rise from after the first bin, with missing values on the right...
template <typename Visit>
GradientSum visit_rising_thresholds(const FeatureSums& sums, const Visit& visit) {
  GradientSum left{};
  read_ahead<4>(
      sums.bins.size(), [&](int64_t bin) { return sums.bins[bin]; },
      [&](int64_t, GradientSum sum) { visit(left += sum); });
  return left;
}

// ...and then, if the node has any, fall from before the last bin with them on the left.
template <typename Visit>
void visit_falling_thresholds(const FeatureSums& sums, const Visit& visit) {
  GradientSum left = sums.total;
  for (int64_t bin = sums.bins.size() - 1; bin >= 0; --bin) visit(left = left - sums.bins[bin]);
}

// Each bin goes right alone, and then with the missing values.
template <typename Visit>
void visit_single_categories(const FeatureSums& sums, const Visit& visit) {
  const GradientSum missing = sums.missing();
  for (const GradientSum bin : sums.bins) {
    visit(sums.total - bin);
    visit(sums.total - bin - missing);
  }
}

// More and more of the lowest go right, and then of the highest go left. Missing values stay with
// the rest.
template <typename Visit>
void visit_category_sets(const FeatureSums& sums, CategoryEnds ends, const Visit& visit) {
  GradientSum left = sums.total;
  for (const int32_t bin : ends.lowest) visit(left = left - sums.bins[bin]);
  left = {};
  for (int64_t step = ends.highest.size() - 1; step >= 0; --step) {
    visit(left += sums.bins[ends.highest[step]]);
  }
}

// How many categories each end has.
inline int32_t category_steps(int32_t bins, const SplitRules& rules) {
  return std::max(0, std::min(bins, rules.max_category_threshold) - 1);
}

// Turns split.right_bins from the bins that a winner of visit_category_sets sets apart into those
// that go right. A model lists these, so where they would be many the sides are swapped, which
// parts the same rows.
inline void choose_category_set(int32_t bin_count, Span<const GradientSum> totals,
                                int32_t direction, Split& split) {
  constexpr int32_t longest_list = 256;
  std::vector<int32_t>& bins = split.right_bins;
  if (!split.default_left && bin_count - size_of(bins) > longest_list && direction == 0) {
    split.default_left = true;
    for (int64_t output = 0; output < totals.size(); ++output) {
      split.left[output] = totals[output] - split.left[output];
    }
  }

  // A bitmap puts them in order, or gives the others.
  std::vector<uint64_t> words(words_for(bin_count));
  for (const int32_t bin : bins) words[bin / word_bits] |= uint64_t{1} << (bin % word_bits);
  bins.clear();
  for (int32_t first = 0; first < bin_count; first += word_bits) {
    uint64_t word = split.default_left ? words[first / word_bits] : ~words[first / word_bits];
    for (; word != 0 && first + lowest_bit(word) < bin_count; word &= word - 1) {
      bins.push_back(first + lowest_bit(word));
    }
  }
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
