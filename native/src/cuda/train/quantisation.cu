#include "cuda/primitives/atomics.cuh"
#include "cuda/primitives/block.cuh"
#include "cuda/train/quantisation.h"
#include "math/loss/loss_rows.h"

namespace kindling::cuda {
namespace {

__device__ Derivatives read(const FloatGradients& tree, int64_t output, int64_t row) {
  const int64_t index = output * tree.gradients.rows + row;
  return {tree.gradients.data[index], tree.hessians[index]};
}

__device__ float squared_importance_of(const FloatGradients& tree, int64_t row) {
  float squared = 0;
  for (int32_t output = 0; output < tree.gradients.count; ++output) {
    const Derivatives own = read(tree, output, row);
    squared += squared_importance(own.gradient, own.hessian);
  }
  return squared;
}

// A draw is a hash of the row, so making it again costs less than storing it.
__device__ Derivatives read_sampled(const FloatGradients& tree, int64_t output, int64_t row) {
  const Derivatives own = read(tree, output, row);
  if (tree.sampling.keeps_all()) return own;
  const float squared = tree.sampling.by_gradient() ? squared_importance_of(tree, row) : 0;
  const float factor = tree.sampling.factor(tree.first_row + row, squared);
  return {own.gradient * factor, own.hessian * factor};
}

// A grid-stride loop that calls body(row, the lanes of this warp that have a row).
template <typename Body>
__device__ void for_each_row_with_lanes(int64_t rows, const Body& body) {
  for_each_index(rows, [&](int64_t row) {
    const int64_t left = rows - (row - lane_index());
    body(row, left >= warp_size ? all_lanes : (1U << left) - 1);
  });
}

// The buckets would fill 128 KiB of shared memory, so they stay in global memory.
__global__ void __launch_bounds__(block_size)
    count_importances_kernel(FloatGradients tree, unsigned long long* counts) {
  for_each_row_with_lanes(tree.gradients.rows, [&](int64_t row, unsigned lanes) {
    count_keys(lanes, counts, importance_bucket(squared_importance_of(tree, row)));
  });
}

__global__ void __launch_bounds__(block_size)
    count_exponents_kernel(FloatGradients tree, ExponentHistogram* exponents) {
  static_assert(ExponentHistogram::buckets == block_size, "Each thread owns one exponent.");
  __shared__ uint32_t gradients[block_size];
  __shared__ uint32_t hessians[block_size];
  for (int64_t output = blockIdx.y; output < tree.gradients.count; output += gridDim.y) {
    gradients[threadIdx.x] = hessians[threadIdx.x] = 0;
    __syncthreads();
    for_each_row_with_lanes(tree.gradients.rows, [&](int64_t row, unsigned lanes) {
      const Derivatives own = read_sampled(tree, output, row);
      count_keys(lanes, gradients, ExponentHistogram::exponent_of(own.gradient));
      count_keys(lanes, hessians, ExponentHistogram::exponent_of(own.hessian));
    });
    __syncthreads();
    atomic_add(&exponents->gradients[threadIdx.x], gradients[threadIdx.x]);
    atomic_add(&exponents->hessians[threadIdx.x], hessians[threadIdx.x]);
  }
}

__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    quantise_kernel(FloatGradients tree, GradientScale scale, QuantisedRows terms,
                    GradientSum* totals) {
  __shared__ WarpSlots<GradientSum> slots;
  for (int64_t output = blockIdx.y; output < tree.gradients.count; output += gridDim.y) {
    GradientSum total{};
    for_each_index(tree.gradients.rows, [&](int64_t row) {
      const Derivatives own = read_sampled(tree, output, row);
      const GradientSum pair = scale.quantise(own.gradient, own.hessian);
      terms.store(output, row, pair);
      total += pair;
    });
    total = block_sum(total, slots);
    if (threadIdx.x == 0) atomic_add(totals + output, total);
  }
}

Shape shape_of(const Stream& stream, const FloatGradients& tree) {
  return with_planes(thread_for_each(stream, tree.gradients.rows), tree.gradients.count);
}

}  // namespace

void count_importances(Stream& stream, const FloatGradients& tree, Span<int64_t> counts) {
  const auto found = stream.accumulate<unsigned long long>(importance_buckets, [&](auto* sums) {
    launch(stream, count_importances_kernel, thread_for_each(stream, tree.gradients.rows), tree,
           sums);
  });
  for (int32_t bucket = 0; bucket < importance_buckets; ++bucket) {
    counts[bucket] += static_cast<int64_t>(found[bucket]);
  }
}

ExponentHistogram count_exponents(Stream& stream, const FloatGradients& tree) {
  return stream.accumulate<ExponentHistogram>(1, [&](ExponentHistogram* exponents) {
    launch(stream, count_exponents_kernel, shape_of(stream, tree), tree, exponents);
  })[0];
}

void quantise(Stream& stream, const FloatGradients& tree, const GradientScale& scale,
              const QuantisedRows& terms, Span<GradientSum> totals) {
  const auto found = stream.accumulate<GradientSum>(totals.size(), [&](GradientSum* sums) {
    launch(stream, quantise_kernel, shape_of(stream, tree), tree, scale, terms, sums);
  });
  std::copy(found.begin(), found.end(), totals.begin());
}

}  // namespace kindling::cuda
