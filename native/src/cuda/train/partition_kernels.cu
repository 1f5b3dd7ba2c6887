#include "cuda/primitives/block.cuh"
#include "cuda/train/partition_kernels.h"
#include "math/scalar.h"

namespace kindling::cuda {
namespace {

// A bit for each step.
using Steps = uint32_t;

// One thread's rows of a tile. Each loop issues all its loads before it waits for any. Steps beyond
// the tile's end repeat its last row, so that no load needs a branch.
struct OwnRows {
  __device__ OwnRows(RowIds node, int64_t tile) {
    const RowIds rows = node.part(tile * partition_tile, partition_tile);
    const uint32_t first = warp_index() * partition_steps * warp_size + lane_index();
#pragma unroll
    for (uint32_t step = 0; step < partition_steps; ++step) {
      const uint32_t index = first + step * warp_size;
      ids[step] = rows[math::min(index, rows.count - 1)];
      present |= Steps{index < rows.count} << step;
    }
  }

  __device__ Steps going_left(const MatrixView& matrix, const Route& route,
                              const uint32_t* sets) const {
    uint32_t codes[partition_steps];
    if (matrix.is_sparse()) {
#pragma unroll
      for (int step = 0; step < partition_steps; ++step) {
        codes[step] = has(present, step) ? matrix.sparse_code(route.bins, ids[step]) : 0;
      }
    } else {
#pragma unroll
      for (int step = 0; step < partition_steps; ++step) {
        codes[step] = matrix.dense_code(route.column, ids[step]);
      }
    }
    Steps left = 0;
#pragma unroll
    for (int step = 0; step < partition_steps; ++step) {
      left |= Steps{route.goes_left(codes[step], sets)} << step;
    }
    return left & present;
  }

  __device__ static bool has(Steps steps, int step) { return (steps >> step & 1) != 0; }

  uint32_t ids[partition_steps];
  Steps present = 0;
};

// A node's left rows fill its range from the front, and its right ones from the back. So a block
// claims its places with one atomic, and need not know how many rows go left in all.
__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    partition_kernel(MatrixView matrix, Jobs<PartitionJob> jobs, const uint32_t* __restrict__ sets,
                     SideCounts* counts) {
  __shared__ WarpSlots<SideCounts> slots;
  const int32_t index = jobs.index_of(blockIdx.x);
  const PartitionJob job = jobs.items[index];
  const OwnRows own(job.rows, blockIdx.x - job.first_tile);
  const Steps lefts = own.going_left(matrix, job.route, sets);

  const SideCounts own_counts{static_cast<uint32_t>(__popc(lefts)),
                              static_cast<uint32_t>(__popc(own.present & ~lefts))};
  const PrefixSum<SideCounts> tile = block_prefix_sum(own_counts, slots);
  const SideCounts claimed = claim_for_block(counts + index, tile.total, slots);
  const SideCounts before_warp = broadcast(tile.before, 0);
  uint32_t left = claimed.left + before_warp.left;
  uint32_t right = job.rows.count - claimed.right - tile.total.right + before_warp.right;

  // At each step a warp writes two contiguous runs.
#pragma unroll
  for (int step = 0; step < partition_steps; ++step) {
    const bool goes_left = OwnRows::has(lefts, step);
    const unsigned left_lanes = __ballot_sync(all_lanes, goes_left);
    const int left_rank = __popc(left_lanes & lanes_below());
    if (OwnRows::has(own.present, step)) {
      job.destination[goes_left ? left + left_rank : right + (lane_index() - left_rank)] =
          own.ids[step];
    }
    left += __popc(left_lanes);
    right += warp_size - __popc(left_lanes);
  }
}

__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    add_leaf_values_kernel(MatrixView matrix, Jobs<LeafJob> jobs, const uint32_t* __restrict__ sets,
                           const float* __restrict__ leaf_values, Planes<float> margins) {
  const LeafJob job = jobs.items[jobs.index_of(blockIdx.x)];
  const OwnRows own(job.rows, blockIdx.x - job.first_tile);
  const Steps lefts = job.has_route ? own.going_left(matrix, job.route, sets) : own.present;
  for (int32_t output = 0; output < margins.count; ++output) {
    float* plane = margins.data + output * margins.rows;
    const float* values = leaf_values + int64_t{job.leaf} * margins.count + output;
    const float left_value = values[0];
    const float right_value = values[job.has_route ? margins.count : 0];
    float before[partition_steps];
#pragma unroll
    for (int step = 0; step < partition_steps; ++step) before[step] = plane[own.ids[step]];
#pragma unroll
    for (int step = 0; step < partition_steps; ++step) {
      if (!OwnRows::has(own.present, step)) continue;
      plane[own.ids[step]] = before[step] + (OwnRows::has(lefts, step) ? left_value : right_value);
    }
  }
}

}  // namespace

void partition_rows(Stream& stream, const MatrixView& matrix, const Jobs<PartitionJob>& jobs,
                    const uint32_t* sets, SideCounts* counts) {
  launch(stream, partition_kernel, block_for_each(jobs.tile_count), matrix, jobs, sets, counts);
}

void add_leaf_values(Stream& stream, const MatrixView& matrix, const Jobs<LeafJob>& jobs,
                     const uint32_t* sets, const float* leaf_values, Planes<float> margins) {
  launch(stream, add_leaf_values_kernel, block_for_each(jobs.tile_count), matrix, jobs, sets,
         leaf_values, margins);
}

}  // namespace kindling::cuda
