#pragma once

#include <array>
#include <vector>

#include "predict/forest.h"

namespace kindling {

// The bits of the numbers from 0 to count - 1.
constexpr int32_t bits_to_count(int32_t count) {
  int32_t bits = 0;
  while ((1 << bits) < count) ++bits;
  return bits;
}

// A forest asks of a number only which of its thresholds it has reached, and a byte holds that
// answer. The code is 0 for a missing value, and 1 + k for a number that has reached k of them.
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
    int32_t threshold_count;
    // If the thresholds take several lines, this one holds each line's last, and they follow it.
    int32_t first_line;
    int32_t first_heap_line;

    bool has_one_line() const { return threshold_count <= 16; }
    int32_t code_count() const { return threshold_count + 2; }
  };

  // A number goes right if its code in the column has reached this one.
  struct Test {
    int32_t column;
    int32_t code;
  };

  explicit ByteColumns(const Forest& forest);

  int32_t size() const { return static_cast<int32_t>(columns_.size()); }
  const Column& operator[](int32_t column) const { return columns_[column]; }
  const Line* lines(const Column& column) const { return &lines_[column.first_line]; }
  // In ascending order, and padded to a whole line.
  const float* thresholds(const Column& column) const {
    return lines(column)[column.has_one_line() ? 0 : 1].thresholds.data();
  }
  // As a complete search tree, in which the children of place p are 2p and 2p + 1.
  const Line* heap(const Column& column) const { return &heap_lines_[column.first_heap_line]; }

  // A slot's columns run up to the next slot's first.
  int32_t first_column(int32_t slot) const { return first_columns_[slot]; }

  Test test_of(const Node& split) const;

 private:
  void add_lines(const Column& column, const float* thresholds);
  void add_heap(const Column& column, const float* thresholds);

  std::vector<Column> columns_;
  std::vector<int32_t> first_columns_;
  std::vector<std::vector<float>> thresholds_;  // by slot, ascending
  std::vector<Line> lines_;
  std::vector<Line> heap_lines_;
};

}  // namespace kindling
