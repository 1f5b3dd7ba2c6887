#pragma once

#include "common/planes.h"
#include "cuda/runtime/stream.h"
#include "cuda/train/quantised_rows.h"
#include "math/sampling.h"

// The steps from one tree's float gradients to its integers. Each waits for its result.
namespace kindling::cuda {

// The planes of the tree's outputs, on the device.
struct FloatGradients {
  Planes<const float> gradients;
  const float* hessians;
  RowSampling sampling;
  int64_t first_row;  // of this worker, among all workers' rows
};

// Adds one for each row to its importance_bucket.
void count_importances(Stream& stream, const FloatGradients& tree, Span<int64_t> counts);

ExponentHistogram count_exponents(Stream& stream, const FloatGradients& tree);

// Fills `terms`, and gives each output's total.
void quantise(Stream& stream, const FloatGradients& tree, const GradientScale& scale,
              const QuantisedRows& terms, Span<GradientSum> totals);

}  // namespace kindling::cuda
