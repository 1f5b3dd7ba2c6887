// A level's repartition is one pass of a stable radix sort by new node: count, scan, scatter. Rows
// are already in order of their old node, so within each the key is one bit.
#include "cuda/primitives/block.cuh"
#include "cuda/train/partition_kernels.h"

namespace kindling::cuda {
namespace {

// The steps at which a lane's row goes left. Keeping them saves reading the codes a second time.
using StepBits = uint16_t;
static_assert(partition_steps <= 8 * sizeof(StepBits));

__device__ RowIds rows_of_tile(RowIds rows, int64_t tile_in_job) {
  const auto first = static_cast<uint32_t>(tile_in_job * partition_tile);
  const uint32_t rest = rows.count - first;
  return {rows.ids + first, rest < partition_tile ? rest : partition_tile};
}

__global__ void __launch_bounds__(block_size) number_rows_kernel(uint32_t* ids, int64_t count) {
  for_each_index(count, [&](int64_t row) { ids[row] = static_cast<uint32_t>(row); });
}

__global__ void __launch_bounds__(block_size)
    count_left_kernel(MatrixView matrix, Jobs<PartitionJob> jobs, const uint32_t* __restrict__ sets,
                      StepBits* __restrict__ decisions, uint32_t* __restrict__ tile_counts) {
  const int64_t tile = global_warp_index();
  if (tile >= jobs.tile_count) return;
  const PartitionJob& job = jobs.owner_of(tile);
  const RowIds rows = rows_of_tile(job.rows, tile - job.first_tile);
  const Router router(matrix, job.route, sets);
  uint32_t bits = 0;
#pragma unroll 4
  for (uint32_t index = lane_index(); index < rows.count; index += warp_size) {
    const uint32_t left_bit = router.goes_left(rows.ids[index]) ? 1U : 0U;
    const uint32_t step = index / warp_size;
    bits |= left_bit << step;
  }
  decisions[tile * warp_size + lane_index()] = static_cast<StepBits>(bits);
  const int count = warp_sum(__popc(bits));
  if (lane_index() == 0) tile_counts[tile] = count;
}

// A block for each job turns its tiles' counts into the counts before them.
__global__ void __launch_bounds__(block_size)
    scan_tiles_kernel(Jobs<PartitionJob> jobs, uint32_t* tile_counts, uint32_t* left_counts) {
  __shared__ WarpSlots<uint32_t> slots;
  const PartitionJob& job = jobs.items[blockIdx.x];
  uint32_t* counts = tile_counts + job.first_tile;
  const uint32_t total = block_exclusive_scan(
      divide_up(job.rows.count, partition_tile), [&](int64_t tile) { return counts[tile]; },
      [&](int64_t tile, uint32_t before) { counts[tile] = before; }, slots);
  if (threadIdx.x == 0) left_counts[blockIdx.x] = total;
}

// At each step a warp writes two contiguous runs, one to each side.
__global__ void __launch_bounds__(block_size)
    scatter_rows_kernel(Jobs<PartitionJob> jobs, const StepBits* __restrict__ decisions,
                        const uint32_t* __restrict__ left_before,
                        const uint32_t* __restrict__ left_counts) {
  const int64_t tile = global_warp_index();
  if (tile >= jobs.tile_count) return;
  const PartitionJob& job = jobs.owner_of(tile);
  const RowIds rows = rows_of_tile(job.rows, tile - job.first_tile);
  const uint32_t bits = decisions[tile * warp_size + lane_index()];
  const auto right_before = static_cast<uint32_t>(rows.ids - job.rows.ids) - left_before[tile];
  uint32_t* left = job.destination + left_before[tile];
  uint32_t* right = job.destination + left_counts[&job - jobs.items] + right_before;
  for (uint32_t first = 0; first < rows.count; first += warp_size) {
    const uint32_t step = first / warp_size;
    const bool goes_left = ((bits >> step) & 1) != 0;
    const unsigned left_lanes = __ballot_sync(all_lanes, goes_left);
    const int left_rank = __popc(left_lanes & lanes_below());
    if (first + lane_index() < rows.count) {
      *(goes_left ? left + left_rank : right + (lane_index() - left_rank)) =
          rows.ids[first + lane_index()];
    }
    left += __popc(left_lanes);
    right += warp_size - __popc(left_lanes);
  }
}

__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    add_leaf_values_kernel(MatrixView matrix, Jobs<LeafJob> jobs, const uint32_t* __restrict__ sets,
                           const float* __restrict__ leaf_values, Planes<float> margins) {
  const int64_t tile = global_warp_index();
  if (tile >= jobs.tile_count) return;
  const LeafJob job = jobs.owner_of(tile);
  const RowIds rows = rows_of_tile(job.rows, tile - job.first_tile);
  const Router router(matrix, job.route, sets);
  for (uint32_t index = lane_index(); index < rows.count; index += warp_size) {
    const uint32_t row = rows.ids[index];
    const int64_t leaf = job.leaf + (job.has_route && !router.goes_left(row) ? 1 : 0);
    for (int32_t output = 0; output < margins.count; ++output) {
      margins.data[output * margins.rows + row] += leaf_values[leaf * margins.count + output];
    }
  }
}

}  // namespace

void number_rows(Stream& stream, uint32_t* ids, int64_t count) {
  launch(stream, number_rows_kernel, thread_for_each(stream, count), ids, count);
}

void partition_rows(Stream& stream, const MatrixView& matrix, const Jobs<PartitionJob>& jobs,
                    const uint32_t* sets, uint32_t* left_counts) {
  auto* decisions = stream.scratch<StepBits>(jobs.tile_count * warp_size);
  auto* tile_counts = stream.scratch<uint32_t>(jobs.tile_count);
  const Shape tiles = warp_for_each(jobs.tile_count);
  launch(stream, count_left_kernel, tiles, matrix, jobs, sets, decisions, tile_counts);
  launch(stream, scan_tiles_kernel, {static_cast<unsigned>(jobs.count)}, jobs, tile_counts,
         left_counts);
  launch(stream, scatter_rows_kernel, tiles, jobs, decisions, tile_counts, left_counts);
}

void add_leaf_values(Stream& stream, const MatrixView& matrix, const Jobs<LeafJob>& jobs,
                     const uint32_t* sets, const float* leaf_values, Planes<float> margins) {
  launch(stream, add_leaf_values_kernel, warp_for_each(jobs.tile_count), matrix, jobs, sets,
         leaf_values, margins);
}

}  // namespace kindling::cuda
