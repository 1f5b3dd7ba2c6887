#pragma once

#include "math/device.h"

namespace kindling::cuda {

constexpr int warp_size = 32;
constexpr int block_size = 256;  // unless a kernel says otherwise
constexpr int warps_per_block = block_size / warp_size;

KINDLING_HOST_DEVICE constexpr int64_t divide_up(int64_t count, int64_t size) {
  return (count + size - 1) / size;
}

}  // namespace kindling::cuda
