#pragma once

#include "cuda/primitives/search.h"
#include "math/scalar.h"

namespace kindling::cuda {

struct SparseEntry {
  int32_t feature;
  float value;
};

// Consecutive rows of floats on the device. Their cells are every value, with NaN where one is
// missing, or in the sparse form only the present ones.
struct RowsView {
  int64_t first_row;  // in their table
  int64_t rows;
  int32_t columns;
  int64_t first_cell;  // likewise
  int64_t cell_count;
  const void* cells;
  const int64_t* offsets;  // sparse, or else null: each row's first cell in the table, and the end

  KINDLING_HOST_DEVICE bool is_sparse() const { return offsets != nullptr; }
  KINDLING_HOST_DEVICE const float* values() const { return static_cast<const float*>(cells); }

  // Each row's ascend by feature.
  KINDLING_HOST_DEVICE const SparseEntry* entries() const {
    return static_cast<const SparseEntry*>(cells);
  }

  KINDLING_HOST_DEVICE float at(int64_t row, int32_t feature) const {
    if (!is_sparse()) return values()[row * columns + feature];
    const SparseEntry* own = entries() + (offsets[row] - first_cell);
    const auto count = static_cast<int32_t>(offsets[row + 1] - offsets[row]);
    const int32_t found =
        partition_point(count, [&](int32_t entry) { return own[entry].feature < feature; });
    return found < count && own[found].feature == feature ? own[found].value
                                                          : math::not_a_number<float>();
  }

  KINDLING_HOST_DEVICE int64_t row_of_entry(int64_t entry) const {
    return partition_point(rows,
                           [&](int64_t row) { return offsets[row + 1] - first_cell <= entry; });
  }
};

}  // namespace kindling::cuda
