#pragma once

#include <cstdint>

#include "kindling.h"

namespace kindling {

// Consecutive rows of the caller's memory. Every input path reads features through this class, so
// they all agree on what is missing and what is refused.
class Batch {
 public:
  // Checks the shape and the pointers. `first_row` places the batch in its table, for errors.
  Batch(const KindlingBatch& view, int64_t columns, int64_t first_row);

  int64_t rows() const { return view_.row_count; }
  int64_t columns() const { return view_.column_count; }
  int64_t first_row() const { return first_row_; }
  bool is_dense() const { return view_.layout == KINDLING_LAYOUT_DENSE; }
  bool is_sparse() const { return view_.layout == KINDLING_LAYOUT_SPARSE; }
  int64_t entry_count() const { return view_.value_count; }  // of a sparse batch, at most

  // Gives rows begin to end, row-major, with NaN where missing: the caller's own memory if it has
  // that form, or else `scratch`, which has room for them.
  const float* read_rows(int64_t begin, int64_t end, float* scratch) const;

  bool needs_scratch() const { return !is_dense() || view_.missing == view_.missing; }

  // Writes rows begin to end of one column, `stride` apart. Not for a sparse batch.
  void read_column(int64_t column, int64_t begin, int64_t end, float* output,
                   int64_t stride = 1) const;

  // Calls visit(column, value) for each present value of one row of a sparse batch.
  template <typename Visit>
  void for_each_entry(int64_t row, const Visit& visit) const {
    check_entries(row);
    for (int64_t entry = view_.row_offsets[row]; entry < view_.row_offsets[row + 1]; ++entry) {
      const float value = view_.values[entry];
      if (value == value && value != view_.missing) visit(view_.column_indices[entry], value);
    }
  }

  // Whether rows begin to end of a sparse batch are valid, with ascending columns and no missing
  // value. That is usual, and far quicker to check for many rows than for each.
  bool are_plain(int64_t begin, int64_t end) const;

  // A row as it is stored, with no check: only for one that is plain.
  struct PlainRow {
    const int32_t* columns;
    const float* values;
    int64_t size;
  };
  PlainRow plain_row(int64_t row) const {
    const int64_t first = view_.row_offsets[row];
    return {view_.column_indices + first, view_.values + first, view_.row_offsets[row + 1] - first};
  }

 private:
  void check_entries(int64_t row) const;
  [[noreturn]] void refuse_infinity(int64_t row, int64_t column) const;

  KindlingBatch view_;
  int64_t first_row_;
};

}  // namespace kindling
