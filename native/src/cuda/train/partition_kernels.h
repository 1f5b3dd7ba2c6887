#pragma once

#include "common/planes.h"
#include "cuda/runtime/sizes.h"
#include "cuda/runtime/stream.h"
#include "cuda/train/node_rows.h"
#include "cuda/train/route.h"

namespace kindling::cuda {

// A block takes a tile of a node's rows. Each of its warps takes 32 neighbours at a step.
constexpr int32_t partition_steps = 8;
constexpr int32_t partition_tile = partition_steps * block_size;

struct PartitionJob {
  RowIds rows;
  uint32_t* destination;  // of the first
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

// Writes each job's left rows and then its right ones, and adds them to its counts, which must be
// zero. Their order depends on the schedule, which no sum of integers can tell.
void partition_rows(Stream& stream, const MatrixView& matrix, const Jobs<PartitionJob>& jobs,
                    const uint32_t* sets, SideCounts* counts);

// Adds leaf_values[leaf * margins.count + output] to the margins of each job's rows.
void add_leaf_values(Stream& stream, const MatrixView& matrix, const Jobs<LeafJob>& jobs,
                     const uint32_t* sets, const float* leaf_values, Planes<float> margins);

}  // namespace kindling::cuda
