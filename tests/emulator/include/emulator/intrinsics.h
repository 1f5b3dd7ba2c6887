// What a kernel sees: CUDA's qualifiers, built-in variables and intrinsics.
#pragma once

#include <cstdint>
#include <cstring>
#include <type_traits>

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): the names are CUDA's

#define __global__
#define __device__
#define __host__
#define __launch_bounds__(...)
#define __align__(bytes) __attribute__((aligned(bytes)))
// One block runs at a time, and all of its fibers are on one thread. Unlike `static`, this also
// allows `extern __shared__`.
#define __shared__ thread_local

struct dim3 {
  constexpr dim3(unsigned width = 1, unsigned height = 1, unsigned depth = 1)
      : x(width), y(height), z(depth) {}
  unsigned x, y, z;
};

extern dim3 threadIdx, blockIdx, blockDim, gridDim;

namespace emulator {

enum class WarpOperation { synchronize, shuffle, ballot, match };

// Each waits for the threads that it names, and lets others run meanwhile.
uint64_t join_warp(WarpOperation operation, unsigned mask, uint64_t value, int source_lane);
void join_block(const char* file, int line);

int current_lane();

// Rejects an address that is misaligned, or in neither shared nor device memory.
void check_atomic(const void* address, size_t size);

template <typename T>
uint64_t to_word(T value) {
  static_assert(std::is_arithmetic_v<T> && sizeof(T) >= 4, "CUDA has no such overload.");
  uint64_t word = 0;
  std::memcpy(&word, &value, sizeof value);
  return word;
}

template <typename T>
T shuffle(unsigned mask, T value, int source_lane) {
  const uint64_t word = join_warp(WarpOperation::shuffle, mask, to_word(value), source_lane);
  std::memcpy(&value, &word, sizeof value);
  return value;
}

// Fibers switch only at barriers and warp operations, so a plain update is atomic.
template <typename T, typename Update>
T update(T* address, Update next) {
  check_atomic(address, sizeof(T));
  const T old = *address;
  *address = next(old);
  return old;
}

}  // namespace emulator

inline void __syncthreads(const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
  emulator::join_block(file, line);
}

inline void __syncwarp(unsigned mask = ~0U) {
  emulator::join_warp(emulator::WarpOperation::synchronize, mask, 0, 0);
}

template <typename T>
T __shfl_sync(unsigned mask, T value, int source_lane) {
  return emulator::shuffle(mask, value, source_lane & 31);
}

template <typename T>
T __shfl_up_sync(unsigned mask, T value, unsigned distance) {
  const int lane = emulator::current_lane();
  const int source = lane - static_cast<int>(distance);
  return emulator::shuffle(mask, value, source < 0 ? lane : source);
}

template <typename T>
T __shfl_xor_sync(unsigned mask, T value, int lane_mask) {
  return emulator::shuffle(mask, value, (emulator::current_lane() ^ lane_mask) & 31);
}

inline unsigned __ballot_sync(unsigned mask, int predicate) {
  return emulator::join_warp(emulator::WarpOperation::ballot, mask, predicate != 0, 0);
}

template <typename T>
unsigned __match_any_sync(unsigned mask, T value) {
  return emulator::join_warp(emulator::WarpOperation::match, mask, emulator::to_word(value), 0);
}

inline void __threadfence() {}

inline int __popc(unsigned bits) { return __builtin_popcount(bits); }
inline int __ffs(int bits) { return __builtin_ffs(bits); }

#define KINDLING_EMULATED_ATOMIC(name, Type, result)                      \
  inline Type name(std::add_pointer_t<Type> address, Type value) {        \
    return emulator::update(address, [=](Type old) { return (result); }); \
  }
KINDLING_EMULATED_ATOMIC(atomicAdd, unsigned, old + value)
KINDLING_EMULATED_ATOMIC(atomicAdd, unsigned long long, old + value)
KINDLING_EMULATED_ATOMIC(atomicExch, unsigned, (static_cast<void>(old), value))
KINDLING_EMULATED_ATOMIC(atomicOr, unsigned, old | value)
KINDLING_EMULATED_ATOMIC(atomicMax, unsigned, old < value ? value : old)
KINDLING_EMULATED_ATOMIC(atomicMax, unsigned long long, old < value ? value : old)
KINDLING_EMULATED_ATOMIC(atomicMin, unsigned long long, value < old ? value : old)
#undef KINDLING_EMULATED_ATOMIC

inline unsigned atomicCAS(unsigned* address, unsigned expected, unsigned value) {
  return emulator::update(address, [=](unsigned old) { return old == expected ? value : old; });
}

// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
