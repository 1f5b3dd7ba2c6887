// Trees compiled into straight-line logic on RowBits. No row walks anywhere: each split is decided
// for a whole block of rows at once, in a few instructions.
//
// Put a tree's leaves in order, and ask of each boundary between two of them which rows end up past
// it. Each boundary belongs to one split, whose subtree lies between two boundaries of its
// ancestors. The rows past its own are those past the upper one, and those past the lower one that
// pass its test.
//
// A row is past all the boundaries up to its leaf, and bit b of a Gray code flips at each odd
// multiple of 2^b. So the xor of those boundaries is bit b of the Gray code of the row's leaf, and
// that code indexes the leaves' values.
#pragma once

#include <array>

#include "cpu/predict/bit_numbers.h"
#include "cpu/predict/bit_sets.h"

namespace kindling {

// past = upper | (lower & passes). A tree's results fill the cells from Cells::first_boundary on.
struct BitSplit {
  BitSelection passes;
  uint16_t lower;
  uint16_t upper;
};

// Seven boundaries that lie evenly between two multiples of a power of 8. Each such power gives
// three bits of the Gray code.
using BitOctave = std::array<uint16_t, 7>;

struct BitTree {
  int32_t leaf_count = 0;  // zero if the tree does not fit
  int32_t stage = 0;       // of its sets
  int64_t first_split = 0;
  int64_t first_octave = 0;
  int64_t first_value = 0;  // value_count() weighted values for each of the tree's outputs

  bool fits() const { return leaf_count > 0; }
  int32_t code_bits() const { return bits_to_count(leaf_count); }
  int32_t value_count() const { return 1 << code_bits(); }
  // Of the boundaries that are 8^power apart.
  int32_t octave_count(int32_t power) const { return (((leaf_count - 1) >> (3 * power)) + 7) / 8; }
};

struct BitForest {
  // The time follows a tree's leaves, and a walk's only their depth, so from about here it wins.
  static constexpr int32_t octave_powers = 4;
  static constexpr int32_t max_leaves = 1 << (3 * octave_powers);

  // A kernel may read this many values from any tree's first.
  static constexpr int32_t value_padding = 32;

  explicit BitForest(const Forest& forest);

  BitNumbers numbers;
  BitSets sets;
  std::vector<BitTree> trees;
  std::vector<BitSplit> splits;
  std::vector<BitOctave> octaves;
  std::vector<float> values;
};

}  // namespace kindling
