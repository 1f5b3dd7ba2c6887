#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "common/buffer.h"
#include "common/context.h"
#include "data/bundles.h"
#include "data/source.h"

namespace kindling {

// The codes that need one width of integer, with a column for each bundle. One feature with many
// categories then does not widen the others. Only bytes are shared by several features.
template <typename Code>
struct Panel {
  Panel() = default;

  // A wide panel's rows are cut into strips of a cache line, so that a node reads each line once.
  static constexpr int64_t line_columns = 64 / sizeof(Code);

  // Leaves the codes to be filled in.
  Panel(std::vector<Bundle> columns, int64_t row_count, bool compact, bool in_strips = true)
      : bundles(std::move(columns)),
        rows(row_count),
        strip_columns(in_strips ? line_columns : std::max<int64_t>(width(), 1)),
        last_stride(width() % strip_columns == 0 ? strip_columns : width() % strip_columns) {
    if (width() == 0) return;

    // Short rows are padded to a power of two, so that none straddles a cache line.
    int64_t padded = 1;
    while (padded < last_stride) padded *= 2;
    if (!compact && padded <= line_columns) last_stride = padded;
    constexpr int64_t slack = 64;  // kernels read whole words and vectors
    by_row = Buffer<Code>(rows * (strip_of(width() - 1) + last_stride) + slack);
    if (!compact) by_column = Buffer<Code>(rows * width() + slack);
  }

  int64_t width() const { return size_of(bundles); }
  bool is_compact() const { return by_column.size() == 0; }

  // The first column of a column's strip.
  int64_t strip_of(int64_t column) const { return column - column % strip_columns; }

  // Where a column's first row is in by_row, and how far apart its rows are.
  int64_t offset(int64_t column) const { return strip_of(column) * rows + column % strip_columns; }
  int64_t stride(int64_t column) const {
    return strip_of(column) + strip_columns < width() ? strip_columns : last_stride;
  }

  std::vector<Bundle> bundles;
  int64_t rows = 0;
  int64_t strip_columns = 1;
  int64_t last_stride = 0;
  Buffer<Code> by_row;     // for histograms, which read all of some rows
  Buffer<Code> by_column;  // for partitions, which read one column; empty if compact
};

// Each row's present values of the features in no panel, as ascending histogram slots.
struct SparseRows {
  bool empty() const { return slots.size() == 0; }

  Buffer<int64_t> offsets;
  Buffer<int32_t> slots;
};

struct BinnedRows {
  Panel<uint8_t> bytes;
  Panel<uint16_t> shorts;
  Panel<uint32_t> words;
  SparseRows sparse;
};

// Puts every feature in a panel, except those with one code, which cannot be split.
BinnedRows bin_dense(const Source& source, const Cuts& cuts, bool compact, const Context& context);

// Puts common runs of exclusive features in the panel of bytes, and the rest in sparse rows.
// `first_slots` must give each feature its bins alone.
BinnedRows bin_sparse(const Source& source, const Cuts& cuts, Span<const int32_t> first_slots,
                      bool compact, Executor& executor);

}  // namespace kindling
