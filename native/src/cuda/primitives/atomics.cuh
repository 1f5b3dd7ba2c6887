#pragma once

#include "cuda/primitives/warp.cuh"
#include "math/fixed_point.h"

namespace kindling::cuda {

// Two's complement makes the unsigned atomic serve.
__device__ inline void atomic_add(int64_t* sum, int64_t amount) {
  if (amount == 0) return;
  atomicAdd(reinterpret_cast<unsigned long long*>(sum), static_cast<unsigned long long>(amount));
}

__device__ inline void atomic_add(GradientSum* sum, GradientSum amount) {
  atomic_add(&sum->gradient, amount.gradient);
  atomic_add(&sum->hessian, amount.hessian);
}

// Neither may be negative.
__device__ inline void atomic_max(int64_t* greatest, int64_t value) {
  atomicMax(reinterpret_cast<unsigned long long*>(greatest),
            static_cast<unsigned long long>(value));
}

// Shared memory adds 32 bits in one instruction, but 64 only in a compare-and-swap loop. So a sum
// is two words, and whoever overflows the low one carries. For a small amount of either sign, the
// high part and the carry nearly always cancel, which leaves one atomic.
__device__ inline void atomic_add_halves(uint32_t* low, uint32_t* high, int64_t amount) {
  const auto low_part = static_cast<uint32_t>(amount);
  const uint32_t carry = atomicAdd(low, low_part) > ~low_part ? 1 : 0;
  const uint32_t high_part = static_cast<uint32_t>(amount >> 32) + carry;
  if (high_part != 0) atomicAdd(high, high_part);
}

__device__ inline int64_t join_halves(uint32_t low, uint32_t high) {
  return static_cast<int64_t>(uint64_t{high} << 32 | low);
}

// Adds one to counts[key] for each lane of `lanes`, with one atomic for each distinct key.
template <typename Count>
__device__ void count_keys(unsigned lanes, Count* counts, uint32_t key) {
  const unsigned peers = __match_any_sync(lanes, key);
  if ((peers & lanes_below()) == 0) atomicAdd(counts + key, static_cast<Count>(__popc(peers)));
}

}  // namespace kindling::cuda
