// The steps of a BitForest.
#pragma once

#include "common/instruction_set.h"
#include "cpu/predict/bit_forest.h"

namespace kindling {

// Turns each column's codes into its planes. It writes eight for each, of which the next column
// overwrites those that are not needed, so the last may spoil this many later cells.
constexpr int32_t spare_planes = 8;
void slice_codes(const BitNumbers& numbers, const RowBytes* codes, RowBits* cells,
                 InstructionSet set);

void answer_digits(const BitNumbers& numbers, RowBits* cells, InstructionSet set);

// `places` has each row's category_place.
void answer_sets(const SetTable& table, const int32_t* places, int64_t rows, RowBits* cells,
                 InstructionSet set);

// The Gray code of each row's leaf. Only a tree of over 256 leaves writes the high bytes.
struct LeafCodes {
  const uint8_t* low_bytes() const { return reinterpret_cast<const uint8_t*>(planes); }
  const uint8_t* high_bytes() const { return low_bytes() + bit_rows; }

  RowBits planes[16];  // until they are transposed
};

// The cells must have the digit answers, and the set answers of the tree's stage.
void find_leaf_codes(const BitForest& forest, const BitTree& tree, RowBits* cells,
                     LeafCodes& leaves, InstructionSet set);

}  // namespace kindling
