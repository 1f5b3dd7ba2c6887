#pragma once

#include <array>
#include <optional>
#include <vector>

#include "predict/forest.h"

namespace kindling {

// A forest asks only which of its thresholds a value has reached, or which of its categories the
// value is. A byte holds that answer, and a register holds 32 rows of it. The code is
//   0            for a missing value,
//   1 + k        for a number that has reached k of the column's thresholds,
//   1, or 2 + k  for a category that no set holds, or that is the column's k-th.
// A feature with more thresholds than a byte can count has several columns.
class ByteColumns {
 public:
  static constexpr int32_t capacity = 254;

  // Thresholds are searched a cache line at a time, and padded with infinity.
  struct alignas(64) Line {
    std::array<float, 16> thresholds;
  };

  struct Column {
    int32_t slot;
    int32_t dictionary;  // of a categorical column, or else -1
    int32_t threshold_count;
    // If the thresholds take several lines, this one holds each line's last, and they follow it.
    int32_t first_line;

    bool has_one_line() const { return threshold_count <= 16; }
  };

  // A row goes right if its code in the column is above the limit, or is one of the members.
  struct Test {
    int32_t column;
    uint8_t limit;  // less 128, as bytes compare signed
    std::vector<uint8_t> members;
  };

  explicit ByteColumns(const Forest& forest);

  int32_t size() const { return static_cast<int32_t>(columns_.size()); }
  const Column& operator[](int32_t column) const { return columns_[column]; }
  const Line* lines(const Column& column) const { return &lines_[column.first_line]; }
  // In ascending order, and padded to a whole line.
  const float* thresholds(const Column& column) const {
    return lines(column)[column.has_one_line() ? 0 : 1].thresholds.data();
  }
  const NumberIndex& dictionary(const Column& column) const {
    return dictionaries_[column.dictionary];
  }

  // A slot's columns run up to the next slot's first.
  int32_t first_column(int32_t slot) const { return first_columns_[slot]; }

  Test numeric_test(const Node& split) const;
  // Gives nothing for a feature with more categories than a byte can tell apart.
  std::optional<Test> categorical_test(const Forest& forest, const Node& split) const;

 private:
  void add_numeric(int32_t slot, Span<const float> thresholds);

  std::vector<Column> columns_;
  std::vector<int32_t> first_columns_;
  std::vector<std::vector<float>> thresholds_;  // by slot, ascending
  std::vector<Line> lines_;
  std::vector<NumberIndex> dictionaries_;
};

// Gives the index of a column in a short list.
int32_t find_or_append(std::vector<int32_t>& list, int32_t column);

// Names a column by that index, which is below 128. The top bit sends missing values right.
inline uint8_t byte_selector(int32_t index, bool default_left) {
  return static_cast<uint8_t>(index | (default_left ? 0 : 0x80));
}

}  // namespace kindling
