#pragma once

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

  // Leaves the codes to be filled in.
  Panel(std::vector<Bundle> columns, int64_t rows, bool compact)
      : bundles(std::move(columns)), stride(width()) {
    if (width() == 0) return;

    // Short rows are padded to a power of two, so that none straddles a cache line.
    int64_t padded = 1;
    while (padded < width()) padded *= 2;
    if (!compact && padded * sizeof(Code) <= 64) stride = padded;
    by_row = Buffer<Code>(rows * stride + sizeof(uint64_t));  // kernels read whole words
    if (!compact) by_column = Buffer<Code>(rows * width());
  }

  int64_t width() const { return size_of(bundles); }
  bool is_compact() const { return by_column.size() == 0; }

  std::vector<Bundle> bundles;
  int64_t stride = 0;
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
