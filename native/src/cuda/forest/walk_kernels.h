#pragma once

#include "cuda/data/rows_view.h"
#include "cuda/runtime/stream.h"
#include "math/transform.h"
#include "predict/forest.h"

namespace kindling::cuda {

// A Forest on the device.
struct DeviceForestView {
  ForestView forest;
  const int32_t* features;  // of each slot
  int32_t slots;
  int32_t outputs;
};

// A number for each output of each row, in planes or row-major. With no row stride, all rows share.
struct RowOutputs {
  float* data;
  int64_t row_stride;
  int64_t output_stride;

  KINDLING_HOST_DEVICE float& operator()(int64_t row, int64_t output) const {
    return data[row * row_stride + output * output_stride];
  }
};

// Writes what the trees add to `base` to `sums`, which may be the same.
void add_trees(Stream& stream, const DeviceForestView& model, TreeRange trees, const RowsView& rows,
               RowOutputs base, RowOutputs sums);

// In XGBoost's layout.
void find_leaves(Stream& stream, const DeviceForestView& model, TreeRange trees,
                 const RowsView& rows, float* leaves);

// As transform_row. `values` may be the same as `margins`.
void transform_margins(Stream& stream, Transform transform, int64_t rows, int32_t outputs,
                       RowOutputs margins, RowOutputs values);

}  // namespace kindling::cuda
