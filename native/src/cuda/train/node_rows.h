#pragma once

#include "math/device.h"

namespace kindling::cuda {

// Row numbers on the device: a range of an array, or with no array the range itself.
struct RowIds {
  const uint32_t* array;
  uint32_t first;
  uint32_t count;

  KINDLING_HOST_DEVICE uint32_t operator[](uint32_t index) const {
    return array != nullptr ? array[first + index] : first + index;
  }

  // As much as there is of `length` ids from `skipped` on.
  KINDLING_HOST_DEVICE RowIds part(int64_t skipped, int64_t length) const {
    const int64_t begin = skipped < count ? skipped : count;
    const int64_t rest = count - begin;
    return {array, first + static_cast<uint32_t>(begin),
            static_cast<uint32_t>(length < rest ? length : rest)};
  }
};

// How many rows go each way at a split. One 64-bit atomic adds both.
struct alignas(8) SideCounts {
  uint32_t left;
  uint32_t right;

  KINDLING_HOST_DEVICE SideCounts operator+(SideCounts other) const {
    return {left + other.left, right + other.right};
  }
  KINDLING_HOST_DEVICE SideCounts operator-(SideCounts other) const {
    return {left - other.left, right - other.right};
  }
};

// A node's rows, for a kernel. The host plans a level without waiting for the partition before it,
// so it may know only the parent's rows, and where the device will have counted the children's.
struct NodeRows {
  RowIds within;
  const SideCounts* counts;  // null if `within` is exact
  bool is_right;

  KINDLING_HOST_DEVICE RowIds resolve() const {
    if (counts == nullptr) return within;
    return is_right ? within.part(counts->left, counts->right) : within.part(0, counts->left);
  }
};

}  // namespace kindling::cuda
