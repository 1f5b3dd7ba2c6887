#pragma once

#include "cuda/runtime/launch.cuh"

namespace kindling::cuda {

// A bitonic sort by all the threads of a block, in shared or global memory. It starts and ends with
// a barrier. Each merge first compares mirror images, so that every exchange is ascending, and the
// absent keys up to a power of two act as infinities that never move.
template <typename Key>
__device__ void block_sort(Key* keys, uint32_t count) {
  __syncthreads();
  for (uint32_t half = 1; half < count; half *= 2) {
    for (uint32_t distance = half; distance > 0; distance /= 2) {
      for (uint32_t pair = threadIdx.x;; pair += blockDim.x) {
        // The pair's number, with a zero inserted at the bit of `distance`.
        const uint32_t low = 2 * pair - (pair & (distance - 1));
        if (low >= count) break;
        const uint32_t high = distance == half ? low ^ (2 * half - 1) : low + distance;
        if (high < count && keys[high] < keys[low]) {
          const Key least = keys[high];
          keys[high] = keys[low];
          keys[low] = least;
        }
      }
      __syncthreads();
    }
  }
}

}  // namespace kindling::cuda
