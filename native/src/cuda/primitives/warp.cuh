// Operations across one warp. All 32 lanes must make the call.
#pragma once

#include "cuda/runtime/launch.cuh"

namespace kindling::cuda {

constexpr unsigned all_lanes = 0xFFFFFFFF;

__device__ inline int lane_index() { return static_cast<int>(threadIdx.x % warp_size); }
__device__ inline int warp_index() { return static_cast<int>(threadIdx.x / warp_size); }
__device__ inline int64_t global_warp_index() {
  return int64_t{blockIdx.x} * warps_per_block + warp_index();
}
__device__ inline unsigned lanes_below() { return (1U << lane_index()) - 1; }

// As for_each_index, but all of a warp's lanes take the same index.
template <typename Body>
__device__ void for_each_of_warp(int64_t count, const Body& body) {
  const int64_t stride = int64_t{gridDim.x} * warps_per_block;
  for (int64_t index = global_warp_index(); index < count; index += stride) body(index);
}

// Moves any plain struct between lanes, in the widest words that divide it.
template <typename T, typename Move>
__device__ T shuffle_words(T value, const Move& move) {
  using Word = std::conditional_t<sizeof(T) % 8 == 0, unsigned long long, unsigned>;
  static_assert(sizeof(T) % 4 == 0);
  Word words[sizeof(T) / sizeof(Word)];  // NOLINT(bugprone-sizeof-expression)
  memcpy(words, &value, sizeof(T));
  for (Word& word : words) word = move(word);
  memcpy(static_cast<void*>(&value), words, sizeof(T));
  return value;
}

template <typename T>
__device__ T broadcast(T value, int source_lane) {
  return shuffle_words(value, [=](auto word) { return __shfl_sync(all_lanes, word, source_lane); });
}

// Gives each lane the sum of its own value and those of the lanes below it (Hillis and Steele).
template <typename T>
__device__ T warp_inclusive_sum(T value) {
  for (int distance = 1; distance < warp_size; distance *= 2) {
    const T below =
        shuffle_words(value, [=](auto word) { return __shfl_up_sync(all_lanes, word, distance); });
    if (lane_index() >= distance) value = below + value;
  }
  return value;
}

// Gives every lane the result. `combine` must be associative and commutative.
template <typename T, typename Combine>
__device__ T warp_reduce(T value, const Combine& combine) {
  for (int distance = warp_size / 2; distance > 0; distance /= 2) {
    value = combine(value, shuffle_words(value, [=](auto word) {
                      return __shfl_xor_sync(all_lanes, word, distance);
                    }));
  }
  return value;
}

template <typename T>
__device__ T warp_sum(T value) {
  return warp_reduce(value, [](T first, T second) { return first + second; });
}

// The first lane that holds the greatest key.
__device__ inline int lane_of_greatest(uint64_t key) {
  const uint64_t greatest = warp_reduce(
      key, [](uint64_t first, uint64_t second) { return first > second ? first : second; });
  return __ffs(static_cast<int>(__ballot_sync(all_lanes, key == greatest))) - 1;
}

}  // namespace kindling::cuda
