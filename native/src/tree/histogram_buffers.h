#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "math/fixed_point.h"

namespace kindling {

// A backend's histogram_capacity, for histograms of this many sums.
inline int32_t affordable_histograms(int64_t sums) {
  constexpr int64_t budget = 256 << 20;
  const int64_t bytes = std::max<int64_t>(sums, 1) * int64_t{sizeof(GradientSum)};
  return static_cast<int32_t>(std::clamp<int64_t>(budget / bytes, 4, 4096));
}

// Tracks which node's histogram each of the backend's buffers holds. Keeping a histogram lets one
// child's be a subtraction. When no buffer is free, both are summed from rows, to the same
// integers.
class HistogramBuffers {
 public:
  static constexpr int32_t none = -1;

  explicit HistogramBuffers(int32_t capacity) : capacity_(capacity) {}

  int32_t available() const { return capacity_ - held_; }

  // Kept histograms must leave room to go on building.
  bool can_keep_more() const { return available() >= std::max(2, capacity_ / 4); }

  bool has(int32_t node) const {
    return node < static_cast<int32_t>(buffer_of_.size()) && buffer_of_[node] != none;
  }

  // Prefers the last one released, which is still in cache.
  int32_t acquire(int32_t node) {
    const int32_t buffer = released_.empty() ? held_ : released_.back();
    if (!released_.empty()) released_.pop_back();
    ++held_;
    return assign(node, buffer);
  }

  int32_t transfer(int32_t parent, int32_t child) {
    return assign(child, std::exchange(buffer_of_[parent], none));
  }

  void release(int32_t node) {
    if (!has(node)) return;
    released_.push_back(std::exchange(buffer_of_[node], none));
    --held_;
  }

 private:
  int32_t assign(int32_t node, int32_t buffer) {
    buffer_of_.resize(std::max<size_t>(buffer_of_.size(), node + 1), none);
    return buffer_of_[node] = buffer;
  }

  int32_t capacity_;
  int32_t held_ = 0;
  std::vector<int32_t> released_;
  std::vector<int32_t> buffer_of_;
};

}  // namespace kindling
