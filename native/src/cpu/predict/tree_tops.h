// The first six levels of 32 trees side by side, for predicting one row.
//
//   top       a tree's first levels, padded to a complete binary tree
//   lane      one tree's byte in a vector
//   path      the branches that the row has taken: bit k is set if it went right at level k
//   position  a node of a top: 2^level + the path that leads to it
//   exit      the node that a whole path leads to, which is a leaf or has more levels below it
//
// One row cannot fill a register, so 32 trees do. At each level:
//
//   1. blends choose each lane's split from the level's positions, by its path so far;
//   2. a shuffle fetches the row's code in the column that the split tests;
//   3. a comparison adds one bit to the path.
//
// The positions double with each level, so past the sixth the ordinary walk is quicker and takes
// over from the exit.
//
// A categorical split is not tested at all. A column has few codes, so for each of them a table
// holds the branch that it takes at every position of every tree.
#pragma once

#include <memory>

#include "common/instruction_set.h"
#include "cpu/predict/byte_columns.h"

namespace kindling {

struct TreeTops {
  static constexpr int32_t levels = 6;
  static constexpr int32_t exit_count = 1 << levels;
  static constexpr int32_t group_trees = 32;
  static constexpr int32_t max_columns = 128;
  // Splits on the categorical columns beyond these limits are left to the walk.
  static constexpr int32_t max_category_columns = 64;
  static constexpr int32_t max_category_codes = 1024;

  using ByTree = std::array<uint8_t, group_trees>;

  // Bytes compare signed, so codes are kept less 128.
  static uint8_t signed_code(int32_t code) { return static_cast<uint8_t>(code - 128); }

  // The split at one position of each tree.
  struct alignas(64) Splits {
    ByTree selector;  // its place in used_columns; the top bit sends missing values right
    ByTree limit;     // the last signed code that goes left
  };

  // Bit p % 8 of byte p / 8 is set for the trees whose split at position p sends a category right.
  struct alignas(64) CategoryBranches {
    std::array<ByTree, exit_count / 8> bytes;
  };

  struct CategoryColumn {
    int32_t slot;
    NumberIndex dictionary;
    int32_t first_code;  // the columns' category places are numbered one after another
  };

  struct Group {
    std::array<Splits, exit_count> splits;
    // By lane and then by path: the exit's node, and its value if it is a scalar leaf.
    std::array<std::array<int32_t, exit_count>, group_trees> exits;
    std::array<std::array<float, exit_count>, group_trees> values;
    std::vector<CategoryBranches> category_branches;  // by code; empty if no split needs them
  };

  // A row in the used columns.
  struct Codes {
    std::array<uint8_t, max_columns> numbers;  // signed codes
    std::array<uint16_t, max_category_columns> categories;
  };

  // Gives nothing where the walk alone should be quicker.
  static std::unique_ptr<const TreeTops> build(const Forest& forest, InstructionSet set);

  ByteColumns columns;
  std::vector<int32_t> used_columns;
  std::vector<CategoryColumn> category_columns;
  int32_t category_code_count;
  int32_t remaining_depth;  // the most steps from an exit to a leaf
  std::vector<Group> groups;
};

}  // namespace kindling
