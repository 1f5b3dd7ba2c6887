#pragma once

#include "math/device.h"

namespace kindling::cuda {

// Ascending row numbers, on the device.
struct RowIds {
  const uint32_t* ids;
  uint32_t count;
};

// A node's rows, for a kernel. The host plans a level without waiting for the partition before it,
// so it may know only the parent's rows, and where the device will have counted the left child's.
struct NodeRows {
  RowIds within;
  const uint32_t* left_count;  // null if `within` is exact
  bool is_right;

  KINDLING_HOST_DEVICE RowIds resolve() const {
    if (left_count == nullptr) return within;
    return is_right ? RowIds{within.ids + *left_count, within.count - *left_count}
                    : RowIds{within.ids, *left_count};
  }
};

}  // namespace kindling::cuda
