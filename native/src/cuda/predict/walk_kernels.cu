#include "cuda/predict/prediction_kernels.h"
#include "cuda/runtime/launch.cuh"

namespace kindling::cuda {
namespace {

constexpr int walk_threads = 128;
constexpr int most_staged_bytes = 48 << 10;

__device__ int32_t find_leaf(const ForestView& forest, const ForestTree& tree, const float* row) {
  int32_t index = tree.root;
  for (Node node = forest.nodes[index]; !node.is_leaf(); node = forest.nodes[index]) {
    index = node.child + (forest.passes(node, row[node.slot]) ? 1 : 0);
  }
  return index;
}

// A thread adds up one margin of one row, in the trees' order, as the host does. Rows are read many
// times and out of order, so a block first copies its own to shared memory if they fit, an odd
// number of words apart: then the lanes of a warp that test one feature use 32 different banks.
__global__ void __launch_bounds__(walk_threads)
    predict_margins_kernel(Chunk chunk, int32_t staged_stride, float* __restrict__ margins) {
  const int64_t first_row = int64_t{blockIdx.x} * walk_threads;
  const int64_t row = first_row + threadIdx.x;
  auto* staged = reinterpret_cast<float*>(dynamic_shared_bytes);
  if (staged_stride > 0) {
    const float* own = chunk.values + first_row * chunk.slots;
    const int64_t rest = chunk.rows - first_row;
    const int32_t count =
        (rest < walk_threads ? static_cast<int32_t>(rest) : walk_threads) * chunk.slots;
    for (int32_t index = threadIdx.x; index < count; index += walk_threads) {
      staged[index / chunk.slots * staged_stride + index % chunk.slots] = own[index];
    }
    __syncthreads();
  }
  if (row >= chunk.rows) return;

  const float* values =
      staged_stride > 0 ? staged + threadIdx.x * staged_stride : chunk.values + row * chunk.slots;
  for (int32_t output = blockIdx.y; output < chunk.outputs; output += gridDim.y) {
    float margin = chunk.base_margins[row * chunk.outputs + output];
    for (int64_t index = chunk.trees.begin; index < chunk.trees.end; ++index) {
      const ForestTree tree = chunk.forest.trees[index];
      const int32_t component = output - tree.output;
      if (component < 0 || component >= tree.leaf_size) continue;
      margin += chunk.forest.leaf_values(tree, find_leaf(chunk.forest, tree, values))[component];
    }
    margins[row * chunk.outputs + output] = margin;
  }
}

// Neighbouring threads take one row through neighbouring trees, so their writes are contiguous.
__global__ void __launch_bounds__(block_size)
    predict_leaves_kernel(Chunk chunk, float* __restrict__ leaves) {
  const int64_t trees = chunk.trees.end - chunk.trees.begin;
  for_each_index(chunk.rows * trees, [&](int64_t index) {
    const ForestTree& tree = chunk.forest.trees[chunk.trees.begin + index % trees];
    const int32_t leaf = find_leaf(chunk.forest, tree, chunk.values + index / trees * chunk.slots);
    leaves[index] = static_cast<float>(chunk.forest.node_ids[leaf]);
  });
}

}  // namespace

void predict_margins(Stream& stream, const Chunk& chunk, float* margins) {
  constexpr int bytes_per_word = walk_threads * sizeof(float);
  const int32_t stride =
      (chunk.slots | 1) <= most_staged_bytes / bytes_per_word ? chunk.slots | 1 : 0;
  const Shape shape{static_cast<unsigned>(divide_up(chunk.rows, walk_threads)), walk_threads,
                    stride * bytes_per_word};
  launch(stream, predict_margins_kernel, with_planes(shape, chunk.outputs), chunk, stride, margins);
}

void predict_leaves(Stream& stream, const Chunk& chunk, float* leaves) {
  launch(stream, predict_leaves_kernel, thread_for_each(stream, chunk.rows * chunk.trees.size()),
         chunk, leaves);
}

}  // namespace kindling::cuda
