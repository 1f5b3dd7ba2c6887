#pragma once

#include "math/device.h"

// Names for the bit tricks of the kernels. Positions count from the least significant end.
namespace kindling {

// For a bitset of 32-bit words.
template <typename Index>
KINDLING_HOST_DEVICE inline bool test_bit(const uint32_t* words, Index index) {
  return ((words[index / 32] >> (index % 32)) & 1) != 0;
}

template <typename Index>
KINDLING_HOST_DEVICE inline void set_bit(uint32_t* words, Index index) {
  words[index / 32] |= 1U << (index % 32);
}

// For bytes that were read as little-endian words.
inline uint64_t byte_at(const uint64_t* words, size_t index) {
  return (words[index / 8] >> (8 * (index % 8))) & 0xFF;
}

constexpr uint64_t nibble_at(uint64_t word, uint64_t index) { return (word >> (4 * index)) & 0xF; }

// condition ? value : 0, as a mask. A compiler may make a branch of the plain form, which is
// mispredicted half the time where the condition follows the data.
template <typename Integer>
inline Integer value_or_zero(bool condition, Integer value) {
  return value & -static_cast<Integer>(condition);
}

}  // namespace kindling
