#pragma once

#include "common/planes.h"
#include "cuda/runtime/sizes.h"
#include "cuda/runtime/stream.h"
#include "cuda/train/node_rows.h"
#include "cuda/train/route.h"

namespace kindling::cuda {

// A warp takes a tile of a node's rows, 32 neighbours at a step.
constexpr int32_t partition_steps = 16;
constexpr int32_t partition_tile = partition_steps * warp_size;

struct PartitionJob {
  RowIds rows;
  uint32_t* destination;
  Route route;
  int64_t first_tile;
};

struct LeafJob {
  RowIds rows;
  int32_t leaf;  // with a route, the left one of two
  bool has_route;
  Route route;
  int64_t first_tile;
};

// Writes 0 to count - 1.
void number_rows(Stream& stream, uint32_t* ids, int64_t count);

// Writes each job's left rows and then its right ones, both in order, and counts the left ones.
void partition_rows(Stream& stream, const MatrixView& matrix, const Jobs<PartitionJob>& jobs,
                    const uint32_t* sets, uint32_t* left_counts);

// Adds leaf_values[leaf * margins.count + output] to the margins of each job's rows.
void add_leaf_values(Stream& stream, const MatrixView& matrix, const Jobs<LeafJob>& jobs,
                     const uint32_t* sets, const float* leaf_values, Planes<float> margins);

}  // namespace kindling::cuda
