// Trees laid out for walking 32 rows in one register, a level at a time, with byte shuffles in
// place of loads.
//
// A row's state is one byte: the rank of its node among the level's splits, or else its leaf.
// Leaves count down from 255 as the levels meet them. They never collide with the ranks, because
// each split has at least two of the tree's 256 leaves still below it. So any shape of tree fits.
#pragma once

#include "cpu/predict/byte_columns.h"

namespace kindling {

using ByteTable = std::array<uint8_t, 16>;

// Sixteen of a level's splits. A shuffle indexes only 16 bytes, and gives zero for a negative
// index. So chunk c is indexed by rank - 16 c and holds its entries xor those of chunk c - 1: the
// xor of all the chunks' answers is then the entry of the rank's own chunk.
struct alignas(64) ByteChunk {
  ByteTable selector;  // a byte_selector among the level's columns
  ByteTable limit;
  ByteTable left;  // the next state
  ByteTable right;
};

// A categorical split's members among codes 0 to 127, or 128 to 255.
struct ByteSet {
  ByteTable bits;
  uint8_t rank;
  uint8_t first_code;
};

struct ByteLevel {
  int32_t split_count;
  int32_t column_count;
  int32_t set_count;
};

// Its levels take their chunks, columns and sets one after another from these places on.
struct ByteTree {
  int32_t level_count = 0;
  int32_t leaf_count = 0;  // zero if the tree does not fit
  int64_t first_level = 0;
  int64_t first_chunk = 0;
  int64_t first_column = 0;
  int64_t first_set = 0;
  int64_t first_value = 0;  // leaf_count weighted values for each of the tree's outputs

  bool fits() const { return leaf_count > 0; }
};

struct ByteForest {
  static constexpr int32_t max_leaves = 256;

  explicit ByteForest(const Forest& forest);

  ByteColumns columns;
  std::vector<ByteTree> trees;
  std::vector<ByteLevel> levels;
  std::vector<ByteChunk> chunks;
  std::vector<int32_t> level_columns;
  std::vector<ByteSet> sets;
  std::vector<float> values;
};

}  // namespace kindling
