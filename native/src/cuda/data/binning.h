#pragma once

#include "cuda/data/matrix_view.h"
#include "cuda/runtime/stream.h"

namespace kindling::cuda {

struct SparseEntry {
  int32_t feature;
  float value;
};

// Turns row-major values on the device into the panels' rows from first_row on.
void bin_rows(Stream& stream, const MatrixView& matrix, int32_t row_words, const float* values,
              int64_t first_row, int64_t rows);

// Turns entries on the device into slots.
void bin_entries(Stream& stream, const MatrixView& matrix, const SparseEntry* entries,
                 int64_t count, int32_t* slots);

}  // namespace kindling::cuda
