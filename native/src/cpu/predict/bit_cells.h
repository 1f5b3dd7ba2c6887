// A thread keeps its RowBits in one array of cells:
//
//   no rows, all rows | a tree's boundaries | planes | digit answers | one stage's set answers
#pragma once

#include "cpu/predict/row_bits.h"

namespace kindling {

// Names a cell by its first word, since an address can scale that for free.
using Cell = uint32_t;

constexpr Cell cell_at(int64_t index) { return static_cast<Cell>(index * RowBits::word_count); }

struct Cells {
  static constexpr uint16_t no_rows = cell_at(0);
  static constexpr uint16_t all_rows = cell_at(1);
  static constexpr int32_t first_boundary = 2;
};

// The rows of if_set that are in the mask, and those of if_clear that are not.
struct BitSelection {
  Cell mask;
  Cell if_set = Cells::all_rows;
  Cell if_clear = Cells::no_rows;
};

}  // namespace kindling
