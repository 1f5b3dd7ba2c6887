#include "cpu/predict/bit_numbers.h"

#include <algorithm>

namespace kindling {
namespace {

// With one threshold, as an indicator has, the codes are 1 and 2, and the planes are the answers.
bool needs_digits(const ByteColumns::Column& column) { return column.threshold_count > 1; }

}  // namespace

BitNumbers::BitNumbers(const Forest& forest, int32_t first_cell)
    : columns_(forest), first_planes_{first_cell}, digits_(columns_.size()) {
  for (int32_t column = 0; column < columns_.size(); ++column) {
    first_planes_.push_back(first_planes_.back() + bits_to_count(columns_[column].code_count()));
  }
  for (int32_t column = 0; column < columns_.size(); ++column) {
    if (needs_digits(columns_[column])) digits_[column] = add_digits(column);
  }
}

BitNumbers::Digits BitNumbers::add_digits(int32_t column) {
  const int32_t code_count = columns_[column].code_count();
  const int32_t high_count = (code_count + 15) / 16;
  const int64_t low = add_digit(std::min(code_count, 16), first_planes_[column]);
  const int64_t high = add_digit(high_count, first_planes_[column] + 4);
  const Cell present = add({answers_[low + 1], Cells::all_rows, answers_[high + 1]});
  const int64_t below = size_of(answers_);
  for (int32_t value = 0; value <= high_count; ++value) {
    answers_.push_back(add({answers_[high + value], Cells::no_rows, present}));
  }
  return {low, high, below};
}

// With 2^b the lowest bit of v, a digit has reached v if it has reached v - 2^b and has bit b, or
// else if it has reached v + 2^b. Both have a higher lowest bit, so they are answered first.
int64_t BitNumbers::add_digit(int32_t value_count, int32_t first_plane) {
  const int64_t first = size_of(answers_);
  answers_.resize(first + value_count + 1, Cells::no_rows);
  Cell* reached = &answers_[first];
  reached[0] = Cells::all_rows;
  for (int32_t bit = 3; bit >= 0; --bit) {
    const int32_t step = 1 << bit;
    for (int32_t value = step; value < value_count; value += 2 * step) {
      reached[value] = add({cell_at(first_plane + bit), reached[value - step],
                            reached[std::min(value + step, value_count)]});
    }
  }
  return first;
}

// Spends no cell on an answer that one already has.
Cell BitNumbers::add(BitSelection selection) {
  if (selection.mask == Cells::all_rows) return selection.if_set;
  if (selection.mask == Cells::no_rows) return selection.if_clear;
  if (selection.if_set == Cells::all_rows && selection.if_clear == Cells::no_rows) {
    return selection.mask;
  }
  selections_.push_back(selection);
  return cell_at(end_cell() - 1);
}

BitSelection BitNumbers::ask(const Forest& forest, const Node& split) const {
  const auto [column, code] = columns_.test_of(split);
  const bool below = !forest.is_default_left(split);
  if (!needs_digits(columns_[column])) return {cell_at(first_planes_[column] + (below ? 0 : 1))};
  const Digits& digits = digits_[column];
  const Cell* high = &answers_[(below ? digits.high_below : digits.high_reached) + code / 16];
  return {answers_[digits.low_reached + code % 16], high[0], high[1]};
}

}  // namespace kindling
