#pragma once

#include "cuda/data/matrix_view.h"
#include "cuda/data/rows_view.h"
#include "cuda/runtime/stream.h"

namespace kindling::cuda {

// What binning needs besides the matrix, on the device.
struct BinningTables {
  const float* cuts;  // by slot
  const CodeColumn* in_panels;
  const CodeColumn* for_routing;
};

// Writes the codes of some rows, which have the form of the matrix.
void bin_rows(Stream& stream, const MatrixView& matrix, const BinningTables& tables,
              const RowsView& rows);

}  // namespace kindling::cuda
