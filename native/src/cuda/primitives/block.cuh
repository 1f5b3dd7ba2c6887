// Operations across a block of block_size threads. All of them must make the call.
#pragma once

#include "cuda/primitives/warp.cuh"

namespace kindling::cuda {

// Shared memory for one value a warp. Raw bytes, since a shared variable may have no constructor.
template <typename T>
struct WarpSlots {
  __device__ T& operator[](int warp) { return reinterpret_cast<T*>(bytes)[warp]; }
  alignas(T) unsigned char bytes[warps_per_block * sizeof(T)];
};

template <typename T>
struct PrefixSum {
  T before;  // of the threads below this one
  T total;
};

// The slots are free again on return.
template <typename T>
__device__ PrefixSum<T> block_prefix_sum(T value, WarpSlots<T>& slots) {
  const T inclusive = warp_inclusive_sum(value);
  if (lane_index() == warp_size - 1) slots[warp_index()] = inclusive;
  __syncthreads();
  PrefixSum<T> sum{inclusive - value, T{}};
  for (int warp = 0; warp < warps_per_block; ++warp) {
    if (warp < warp_index()) sum.before = sum.before + slots[warp];
    sum.total = sum.total + slots[warp];
  }
  __syncthreads();
  return sum;
}

// Gives every thread the sum. The slots are free again on return.
template <typename T>
__device__ T block_sum(T value, WarpSlots<T>& slots) {
  return block_prefix_sum(value, slots).total;
}

// Adds the block's amount to a 64-bit counter, and gives every thread what the counter held. The
// slots are free again on return.
template <typename T>
__device__ T claim_for_block(T* counter, T amount, WarpSlots<T>& slots) {
  using Word = unsigned long long;
  if (threadIdx.x == 0) {
    slots[0] = bit_cast<T>(atomicAdd(reinterpret_cast<Word*>(counter), bit_cast<Word>(amount)));
  }
  __syncthreads();
  const T before = slots[0];
  __syncthreads();
  return before;
}

}  // namespace kindling::cuda
