// The first levels of 32 trees side by side, for predicting one row.
//
// A ByteForest puts 32 rows in a register. With one row, 32 trees go there instead: each level
// blends its candidates' tests by the turns taken so far, and a shuffle fetches the row's codes.
// The candidates double with each level, so past the sixth the ordinary walk is quicker and takes
// over.
//
// A categorical split is not tested at all. A column has few codes, so for each of them a table
// holds the turns that it causes at every place of every tree.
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

  // The tests at one place of each tree, in ByteChunk's form. Level l starts at place 2^l, and bit
  // k of the rest is the turn at level k.
  struct alignas(64) Place {
    ByTree selector;
    ByTree limit;
  };

  // Bit p % 8 of byte p / 8 is set for the trees whose split at place p sends a category right.
  struct alignas(64) CategoryTurns {
    std::array<ByTree, exit_count / 8> bytes;
  };

  struct CategoryColumn {
    int32_t column;
    int32_t first_code;  // the columns' codes are numbered one after another
  };

  struct Group {
    std::array<Place, exit_count> places;
    // By all the turns: a node, and its value if it is a scalar leaf.
    std::array<std::array<int32_t, exit_count>, group_trees> exits;
    std::array<std::array<float, exit_count>, group_trees> values;
    std::vector<CategoryTurns> category_turns;  // by code; empty if no split needs them
  };

  // A row in the used columns.
  struct Codes {
    std::array<uint8_t, max_columns> numbers;  // less 128
    std::array<uint16_t, max_category_columns> categories;
  };

  // Gives nothing where the walk alone should be quicker.
  static std::unique_ptr<const TreeTops> build(const Forest& forest, InstructionSet set);

  ByteColumns columns;
  std::vector<int32_t> used_columns;
  std::vector<CategoryColumn> category_columns;
  int32_t category_code_count;
  int32_t depth_left;  // the most steps from an exit to a leaf
  std::vector<Group> groups;
};

}  // namespace kindling
