// Sets of numbers as 64-bit words, with the lowest number in the lowest bit.
#pragma once

#include <bitset>
#include <cstdint>

#include "common/instruction_set.h"
#include "common/span.h"

namespace kindling {

constexpr int64_t word_bits = 64;

constexpr int64_t words_for(int64_t bits) { return (bits + word_bits - 1) / word_bits; }

inline int32_t count_bits(uint64_t word) {
  return static_cast<int32_t>(std::bitset<word_bits>(word).count());
}

// The word must not be zero.
inline int32_t lowest_bit(uint64_t word) {
#if defined(__GNUC__)
  return __builtin_ctzll(word);
#else
  return count_bits(~word & (word - 1));
#endif
}

// Makes a bit of each flag, which is 0 or 1. The flags must be readable up to a whole word.
void pack_flags(Span<const uint8_t> flags, uint64_t* words);

// How far list_set_bits may write past the end of its list.
constexpr int64_t list_overshoot = 32;

// Lists `first` plus the place of each set bit, in ascending order, and returns how many there are.
int64_t list_set_bits(Span<const uint64_t> words, uint32_t first, InstructionSet set,
                      uint32_t* list);

}  // namespace kindling
