// Each block adds up its share of the array, and then scans it from the total of the earlier ones.
#include "cuda/primitives/block.cuh"
#include "cuda/primitives/running_sums.h"
#include "math/scalar.h"

namespace kindling::cuda {
namespace {

constexpr int32_t values_per_thread = 4;  // a sector
constexpr int64_t values_per_step = int64_t{values_per_thread} * block_size;

__global__ void __launch_bounds__(block_size)
    total_shares_kernel(const uint64_t* __restrict__ values, int64_t count, int64_t share,
                        uint64_t* __restrict__ totals) {
  __shared__ WarpSlots<uint64_t> slots;
  const int64_t end = math::min((blockIdx.x + 1) * share, count);
  uint64_t own = 0;
  for (int64_t index = blockIdx.x * share + threadIdx.x; index < end; index += block_size) {
    own += values[index];
  }
  const uint64_t total = block_sum(own, slots);
  if (threadIdx.x == 0) totals[blockIdx.x] = total;
}

__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    scan_shares_kernel(uint64_t* __restrict__ values, int64_t count, int64_t share,
                       const uint64_t* __restrict__ totals) {
  __shared__ WarpSlots<uint64_t> slots;
  uint64_t earlier = 0;
  for (uint32_t block = threadIdx.x; block < blockIdx.x; block += block_size)
    earlier += totals[block];
  earlier = block_sum(earlier, slots);

  const int64_t end = math::min((blockIdx.x + 1) * share, count);
  for (int64_t step = blockIdx.x * share; step < end; step += values_per_step) {
    const int64_t first = step + int64_t{threadIdx.x} * values_per_thread;
    uint64_t through[values_per_thread];
    uint64_t own = 0;
#pragma unroll
    for (int32_t index = 0; index < values_per_thread; ++index) {
      through[index] = own += first + index < end ? values[first + index] : 0;
    }
    const PrefixSum<uint64_t> sum = block_prefix_sum(own, slots);
#pragma unroll
    for (int32_t index = 0; index < values_per_thread; ++index) {
      if (first + index < end) values[first + index] = earlier + sum.before + through[index];
    }
    earlier += sum.total;
  }
}

}  // namespace

void make_running_sums(Stream& stream, uint64_t* values, int64_t count) {
  if (count == 0) return;
  const int64_t steps = divide_up(count, values_per_step);
  const int64_t share = divide_up(steps, resident_blocks(stream, steps).blocks.x) * values_per_step;
  const Shape shape = block_for_each(divide_up(count, share));
  auto* totals = stream.scratch<uint64_t>(shape.blocks.x);
  launch(stream, total_shares_kernel, shape, values, count, share, totals);
  launch(stream, scan_shares_kernel, shape, values, count, share, totals);
}

}  // namespace kindling::cuda
