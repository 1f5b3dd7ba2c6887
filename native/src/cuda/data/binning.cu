#include "cuda/data/binning.h"
#include "cuda/runtime/launch.cuh"

namespace kindling::cuda {
namespace {

__device__ void write_code(uint8_t* codes, const CodeColumn& column, int64_t row, uint32_t code) {
  for (int32_t byte = 0; byte < column.code_bytes; ++byte) {
    codes[column.byte_of(row) + byte] = static_cast<uint8_t>(code >> (8 * byte));
  }
}

KINDLING_HOST_DEVICE int64_t cells_of_whole_warps(const RowsView& rows) {
  return divide_up(rows.rows, warp_size) * warp_size * rows.columns;
}

// A warp takes one feature of 32 rows, so its lanes search the same cuts.
__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    bin_values_kernel(MatrixView matrix, BinningTables tables, RowsView rows) {
  for_each_index(cells_of_whole_warps(rows), [&](int64_t index) {
    const int64_t warp = index / warp_size;
    const int64_t row = warp / rows.columns * warp_size + index % warp_size;
    const int64_t feature = warp % rows.columns;
    if (row >= rows.rows) return;
    const float value = rows.values()[row * rows.columns + feature];
    const uint32_t code = matrix.features[feature].code(tables.cuts, value);
    write_code(matrix.codes, tables.in_panels[feature], rows.first_row + row, code);
    write_code(matrix.codes, tables.for_routing[feature], rows.first_row + row, code);
  });
}

__global__ void __launch_bounds__(block_size)
    bin_entries_kernel(MatrixView matrix, BinningTables tables, RowsView rows) {
  for_each_index(rows.cell_count, [&](int64_t index) {
    const SparseEntry entry = rows.entries()[index];
    const FeatureBins bins = matrix.features[entry.feature];
    matrix.slots[rows.first_cell + index] =
        bins.first_slot + static_cast<int32_t>(bins.code(tables.cuts, entry.value));
  });
}

}  // namespace

void bin_rows(Stream& stream, const MatrixView& matrix, const BinningTables& tables,
              const RowsView& rows) {
  const int64_t count = rows.is_sparse() ? rows.cell_count : cells_of_whole_warps(rows);
  launch(stream, rows.is_sparse() ? bin_entries_kernel : bin_values_kernel,
         thread_for_each(stream, count), matrix, tables, rows);
}

}  // namespace kindling::cuda
