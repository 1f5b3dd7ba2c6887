// A bit for each row of a block, so that one instruction serves up to 512 rows.
//
// Row r is bit r / 64 of byte r % 64. In that order, a byte for each row becomes eight RowBits, and
// back, with shifts alone: no bit leaves its byte's place in a vector.
#pragma once

#include <cstdint>

namespace kindling {

constexpr int32_t bit_rows = 512;

struct alignas(64) RowBits {
  static constexpr int32_t word_count = bit_rows / 64;

  static constexpr uint32_t word_of(uint32_t row) { return row % 64 / 8; }
  static constexpr uint32_t bit_of(uint32_t row) { return row % 8 * 8 + row / 64; }
  static constexpr int32_t row_at(int32_t word, int32_t bit) {
    return bit % 8 * 64 + word * 8 + bit / 8;
  }

  uint64_t words[word_count];
};

// A byte for each row of a block, in order.
struct RowBytes {
  uint8_t* data() { return reinterpret_cast<uint8_t*>(parts); }
  const uint8_t* data() const { return reinterpret_cast<const uint8_t*>(parts); }

  RowBits parts[8];
};

}  // namespace kindling
