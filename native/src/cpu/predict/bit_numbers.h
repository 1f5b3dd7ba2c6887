// Which rows of a block pass a numeric split?
//
// A plane is a cell with one bit of each row's code in a column. Take a code as two digits of four
// bits. For each value of each digit, a cell answers which rows have reached it. A row has then
// reached the code 16 h + l if its high digit has reached h, or h + 1 if its low digit is below l.
// So a split is one selection among some 50 cells a column, which stay in the cache where a cell
// for each threshold would not.
#pragma once

#include "cpu/predict/bit_cells.h"
#include "cpu/predict/byte_columns.h"

namespace kindling {

class BitNumbers {
 public:
  BitNumbers(const Forest& forest, int32_t first_cell);

  const ByteColumns& columns() const { return columns_; }

  // Of each column, whose planes run up to the next one's.
  const int32_t* first_planes() const { return first_planes_.data(); }

  // They give the digit answers, in consecutive cells.
  Span<const BitSelection> selections() const { return selections_; }
  int32_t first_answer() const { return first_planes_.back(); }
  int32_t end_cell() const { return first_answer() + static_cast<int32_t>(selections_.size()); }

  // The rows that go to split.child + 1.
  BitSelection ask(const Forest& forest, const Node& split) const;

 private:
  // Places in answers_ of a column's three lists. Each has a cell for each value of its digit, and
  // one for the value after the last.
  struct Digits {
    int64_t low_reached;
    int64_t high_reached;
    int64_t high_below;  // without the rows that are missing
  };

  Digits add_digits(int32_t column);
  int64_t add_digit(int32_t value_count, int32_t first_plane);
  Cell add(BitSelection selection);

  ByteColumns columns_;
  std::vector<int32_t> first_planes_;
  std::vector<BitSelection> selections_;
  std::vector<Digits> digits_;  // by column
  std::vector<Cell> answers_;
};

}  // namespace kindling
