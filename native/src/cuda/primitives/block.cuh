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

// Calls write(index, the sum of read(i) for i < index) for each index, and gives the total.
template <typename T, typename Read, typename Write>
__device__ T block_exclusive_scan(int64_t count, const Read& read, const Write& write,
                                  WarpSlots<T>& slots) {
  T carried{};
  for (int64_t first = 0; first < count; first += block_size) {
    const int64_t index = first + threadIdx.x;
    const PrefixSum<T> sum = block_prefix_sum<T>(index < count ? read(index) : T{}, slots);
    if (index < count) write(index, carried + sum.before);
    carried = carried + sum.total;
  }
  return carried;
}

}  // namespace kindling::cuda
