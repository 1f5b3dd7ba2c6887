#pragma once

#include "math/device.h"

namespace kindling {

// What a draw is for, so that two uses never share numbers. The values are part of the model.
enum class RandomUse : uint64_t {
  rows = 1,
  tree_columns = 2,
  level_columns = 3,
  node_columns = 4,
  dropout = 5,
  ranking_pairs = 6,
  trees = 7,
  first_centers = 8,
  center_candidates = 9,
  center_choice = 10,
  thresholds = 11,
  statistics = 12
};

// Counter-based random numbers: a draw is a hash of its key and a counter such as the global row,
// so any thread, worker or device can make any draw. The hash is the SplitMix64 finaliser.
class RandomKey {
 public:
  RandomKey() = default;
  KINDLING_HOST_DEVICE explicit RandomKey(uint64_t seed) : state_(mix(seed + golden_ratio)) {}

  KINDLING_HOST_DEVICE RandomKey with(uint64_t counter) const { return RandomKey(bits(counter)); }
  KINDLING_HOST_DEVICE RandomKey with(RandomUse use) const {
    return with(static_cast<uint64_t>(use));
  }

  KINDLING_HOST_DEVICE uint64_t bits(uint64_t counter) const {
    return mix(state_ + (counter + 1) * golden_ratio);
  }

  // In [0, 1).
  KINDLING_HOST_DEVICE float uniform(uint64_t counter) const {
    return static_cast<float>(static_cast<int32_t>(bits(counter) >> 40)) * 0x1p-24F;
  }

  // In [0, 1), fine enough for a chance of one in billions.
  KINDLING_HOST_DEVICE double fine_uniform(uint64_t counter) const {
    return static_cast<double>(static_cast<int64_t>(bits(counter) >> 11)) * 0x1p-53;
  }

  // In [0, bound).
  KINDLING_HOST_DEVICE uint32_t below(uint64_t counter, uint32_t bound) const {
    const uint64_t fraction = bits(counter) >> 32;  // in units of 2^-32
    return static_cast<uint32_t>((fraction * bound) >> 32);
  }

 private:
  static constexpr uint64_t golden_ratio = 0x9E3779B97F4A7C15;

  KINDLING_HOST_DEVICE static uint64_t mix(uint64_t value) {
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
    value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
    return value ^ (value >> 31);
  }

  uint64_t state_ = 0;
};

}  // namespace kindling
