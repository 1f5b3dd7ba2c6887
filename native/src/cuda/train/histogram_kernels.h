#pragma once

#include "cuda/data/device_matrix.h"
#include "cuda/train/node_rows.h"
#include "cuda/train/quantised_rows.h"

namespace kindling::cuda {

// One output of one node. Its tiles share the rows equally. Job j is summed into histogram j of a
// staging array, which is all zeros before and after, and which workers exchange as one piece.
//
// It holds offsets, not pointers. nvcc knows that a kernel's argument points to global memory, and
// only then emits atomics that do not wait for their result.
struct HistogramJob {
  NodeRows rows;
  int32_t output;
  int32_t tile_count;
  int64_t histogram;  // its place among the kept sums
  int64_t parent;     // to subtract it from, or -1
  int64_t first_tile;
};

// How many tiles a node of about this many rows should have, out of a level's.
int32_t histogram_tiles(const Device& device, const Layout& layout, int64_t rows,
                        int64_t level_rows);

// A bin's slot gets the sum of its rows. The slot of missing values means nothing.
void build_histograms(Stream& stream, const DeviceMatrix& matrix, const Jobs<HistogramJob>& jobs,
                      const QuantisedRows& terms, GradientSum* staged);

// Moves the staged histograms to their places, and subtracts each from its parent's.
void settle_histograms(Stream& stream, int32_t slots, const Jobs<HistogramJob>& jobs,
                       GradientSum* staged, GradientSum* kept);

}  // namespace kindling::cuda
