#pragma once

#include "cuda/data/layout.h"
#include "cuda/runtime/stream.h"
#include "cuda/train/node_rows.h"
#include "math/fixed_point.h"

namespace kindling::cuda {

// One output of one node. Its tiles share the rows equally, and each has a block for each group.
//
// It holds offsets, not pointers. nvcc knows that a kernel's argument points to global memory, and
// only then emits atomics that do not wait for their result.
struct HistogramJob {
  NodeRows rows;
  int64_t pairs;      // of its output, by row
  int64_t histogram;  // among the sums
  int64_t parent;     // to subtract it from, or -1
  int32_t tile_count;
  int64_t first_tile;
};

// How many tiles a node of about this many rows should have, out of a level's.
int32_t histogram_tiles(const Device& device, const Layout& layout, int64_t rows,
                        int64_t level_rows);

// A bin's slot gets the sum of its rows. The slot of missing values means nothing.
void build_histograms(Stream& stream, const MatrixView& matrix, const Layout& layout,
                      const Jobs<HistogramJob>& jobs, const GradientSum* pairs, GradientSum* sums);

void subtract_histograms(Stream& stream, const Layout& layout, const Jobs<HistogramJob>& jobs,
                         GradientSum* sums);

}  // namespace kindling::cuda
