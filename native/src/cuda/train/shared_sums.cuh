// A block's part of a histogram, in shared memory, which adds 32 bits in one instruction but 64
// only in a compare-and-swap loop. Each cell is two words, in two planes.
#pragma once

#include "cuda/primitives/atomics.cuh"

namespace kindling::cuda {

// The whole block must construct it.
class SharedCells {
 public:
  __device__ SharedCells(int32_t count, uint32_t empty) : count_(count) {
    for (int32_t word = threadIdx.x; word < 2 * count; word += blockDim.x) *first(word) = empty;
    __syncthreads();
  }

 protected:
  __device__ uint32_t* first(int32_t cell) const {
    return reinterpret_cast<uint32_t*>(dynamic_shared_bytes) + cell;
  }
  __device__ uint32_t* second(int32_t cell) const { return first(count_ + cell); }

 private:
  int32_t count_;
};

// A word for the gradients and one for the hessians. Each starts at 2^30, so its top bit shows
// that it has gone 2^30 either way, and whoever sees that empties the cell into global memory.
// Until then the block's other threads can add one term each, which is at most 2^29 more.
class NarrowSums : SharedCells {
 public:
  static constexpr int32_t planes = 1;
  static constexpr bool can_fill = true;

  __device__ explicit NarrowSums(int32_t count) : SharedCells(count, middle) {}

  __device__ static GradientSum to_pair(int64_t term) { return unpack(term); }

  // Gives bits for is_filling, which may be or-ed with those of other cells.
  __device__ uint32_t add(int32_t cell, int64_t term) const {
    const GradientSum pair = unpack(term);
    return atomicAdd(first(cell), static_cast<uint32_t>(pair.gradient)) |
           atomicAdd(second(cell), static_cast<uint32_t>(pair.hessian));
  }

  __device__ static bool is_filling(uint32_t bits) { return bits >> 31 != 0; }

  // The gradient is half 0, and the hessian half 1. No thread may be adding.
  __device__ int64_t read(int32_t cell, uint32_t half) const {
    return static_cast<int32_t>(*(half == 0 ? first(cell) : second(cell)) - middle);
  }

  __device__ GradientSum take(int32_t cell) const {
    return {static_cast<int32_t>(atomicExch(first(cell), middle) - middle),
            static_cast<int32_t>(atomicExch(second(cell), middle) - middle)};
  }

 private:
  static constexpr uint32_t middle = 1U << 30;
  static_assert(int64_t{1024} << GradientScale::narrow_bits <= middle / 2);
};

// The two halves of one number. So the gradients and the hessians each have their own blocks, which
// blockIdx.y tells apart.
class WideSums : SharedCells {
 public:
  static constexpr int32_t planes = 2;
  static constexpr bool can_fill = false;

  __device__ explicit WideSums(int32_t count) : SharedCells(count, 0) {}

  __device__ static GradientSum to_pair(int64_t term) {
    return blockIdx.y == 0 ? GradientSum{term, 0} : GradientSum{0, term};
  }

  __device__ uint32_t add(int32_t cell, int64_t term) const {
    atomic_add_halves(first(cell), second(cell), term);
    return 0;
  }

  __device__ int64_t read(int32_t cell, uint32_t half) const {
    return half == blockIdx.y ? join_halves(*first(cell), *second(cell)) : 0;
  }
};

}  // namespace kindling::cuda
