// What robust_fit.h asks of rows, on the host or on a device. A pass gives each group `width()`
// integers, which start at zero. For each row it is called with the key that it has been given for
// the row's group, and reports amounts by add(index, amount).
#pragma once

#include <variant>

#include "common/communicator.h"
#include "math/exact_sum.h"
#include "math/loss/robust.h"

namespace kindling {

KINDLING_HOST_DEVICE inline float residual_of(float label, float margin) {
  constexpr float largest = 0x1.fffffep127F;
  return math::clamp(label - margin, -largest, largest);
}

// The weight under each value of one digit of the sort keys, among those whose higher digits are
// the group's key.
struct DigitWeights {
  static constexpr Reduction reduction = Reduction::sum;

  double weight_scale;
  int32_t shift;
  int32_t bits;

  KINDLING_HOST_DEVICE int32_t width() const { return 1 << bits; }

  template <typename Add>
  KINDLING_HOST_DEVICE void operator()(float residual, float weight, uint32_t group_key,
                                       const Add& add) const {
    const uint64_t digits = math::to_sort_key(residual) >> shift;
    if (digits >> bits != group_key) return;
    add(static_cast<int32_t>(digits) & (width() - 1), static_cast<int64_t>(weight * weight_scale));
  }
};

// The least sort key with any weight above the group's key. It is counted down from 2^32, so that
// zero means none.
struct NextKey {
  static constexpr Reduction reduction = Reduction::maximum;

  double weight_scale;

  KINDLING_HOST_DEVICE int32_t width() const { return 1; }
  KINDLING_HOST_DEVICE static int64_t flip(int64_t key) { return (int64_t{1} << 32) - key; }

  template <typename Add>
  KINDLING_HOST_DEVICE void operator()(float residual, float weight, uint32_t group_key,
                                       const Add& add) const {
    const uint32_t key = math::to_sort_key(residual);
    add(0, (key > group_key) & (weight * weight_scale >= 1) ? flip(key) : 0);
  }
};

// The words of two exact sums: of the damped distances from the number whose sort key the group
// has, and of the damped weights.
struct HuberSums {
  static constexpr Reduction reduction = Reduction::sum;

  PseudoHuberLoss loss;

  KINDLING_HOST_DEVICE int32_t width() const { return 2 * ExactSum::word_count; }

  template <typename Add>
  KINDLING_HOST_DEVICE void operator()(float residual, float weight, uint32_t group_key,
                                       const Add& add) const {
    const double distance = static_cast<double>(residual) - math::from_sort_key(group_key);
    const double damped = weight * loss.damping(distance);
    ExactSum::spread(damped * distance, add);
    ExactSum::spread(
        damped, [&](int32_t word, int64_t amount) { add(ExactSum::word_count + word, amount); });
  }
};

using ResidualPass = std::variant<DigitWeights, NextKey, HuberSums>;

}  // namespace kindling
