// Ways for a block to add many amounts to a few integers in global memory, where atomics on one
// address would queue. Each is a shared variable, and the whole block calls clear and flush.
#pragma once

#include "common/communicator.h"
#include "cuda/primitives/atomics.cuh"
#include "math/exact_sum.h"

namespace kindling::cuda {

// The words of an ExactSum. Most terms change the same three, so each lane has its own copy.
struct BlockExactSum {
  static constexpr int32_t cells = ExactSum::word_count * warp_size;

  __device__ void clear() {
    for (int32_t cell = threadIdx.x; cell < cells; cell += block_size) low[cell] = high[cell] = 0;
    __syncthreads();
  }

  __device__ void add(double term) {
    ExactSum::spread(term, [&](int32_t word, int64_t amount) {
      const int32_t cell = word * warp_size + lane_index();
      if (amount != 0) atomic_add_halves(low + cell, high + cell, amount);
    });
  }

  __device__ void flush(int64_t* words) const {
    __syncthreads();
    if (const auto word = static_cast<int32_t>(threadIdx.x); word < ExactSum::word_count) {
      int64_t total = 0;
      for (int32_t step = 0; step < warp_size; ++step) {
        const int32_t cell = word * warp_size + (word + step) % warp_size;  // each in its own bank
        total += join_halves(low[cell], high[cell]);
      }
      atomic_add(words + word, total);
    }
    __syncthreads();
  }

  uint32_t low[cells];
  uint32_t high[cells];
};

// For an array of any size, of which an unknown few are popular. An index takes a line of this
// cache if that is free, and the popular ones tend to come first. A maximum must fit 32 bits.
template <Reduction How>
struct BlockCache {
  static constexpr int32_t line_bits = 11;
  static constexpr int32_t lines = 1 << line_bits;
  static constexpr uint32_t free_line = UINT32_MAX;

  __device__ void clear() {
    for (int32_t line = threadIdx.x; line < lines; line += block_size) {
      owners[line] = free_line;
      low[line] = high[line] = 0;
    }
    __syncthreads();
  }

  __device__ void add(int64_t* array, uint32_t index, int64_t amount) {
    if (amount == 0) return;
    const uint32_t line = index * 0x9E3779B1U >> (32 - line_bits);  // Fibonacci hashing
    const uint32_t owner = atomicCAS(owners + line, free_line, index);
    if (owner != free_line && owner != index) return combine(array + index, amount);
    if constexpr (How == Reduction::sum) {
      atomic_add_halves(low + line, high + line, amount);
    } else {
      atomicMax(low + line, static_cast<uint32_t>(amount));
    }
  }

  __device__ void flush(int64_t* array) const {
    __syncthreads();
    for (int32_t line = threadIdx.x; line < lines; line += block_size) {
      if (owners[line] != free_line)
        combine(array + owners[line], join_halves(low[line], high[line]));
    }
  }

  __device__ static void combine(int64_t* total, int64_t amount) {
    How == Reduction::sum ? atomic_add(total, amount) : atomic_max(total, amount);
  }

  uint32_t owners[lines];
  uint32_t low[lines];
  uint32_t high[lines];
};

}  // namespace kindling::cuda
