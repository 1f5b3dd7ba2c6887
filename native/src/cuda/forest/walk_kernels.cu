#include "cuda/forest/walk_kernels.h"
#include "cuda/runtime/launch.cuh"

namespace kindling::cuda {
namespace {

constexpr int walk_threads = 128;
constexpr int most_staged_bytes = 48 << 10;

template <typename ValueOf>
__device__ int32_t find_leaf(const ForestView& forest, const ForestTree& tree,
                             const ValueOf& value_of_slot) {
  int32_t index = tree.root;
  for (Node node = forest.nodes[index]; !node.is_leaf(); node = forest.nodes[index]) {
    index = node.child + (forest.passes(node, value_of_slot(node.slot)) ? 1 : 0);
  }
  return index;
}

// A thread adds up one margin of one row, in the trees' order, as the host does. Many trees read a
// row many times and out of order, so a block may first copy its rows to shared memory, an odd
// number of words apart: then the lanes of a warp that test one feature use 32 different banks.
template <bool Staged>
__global__ void __launch_bounds__(walk_threads, 2 * fewest_resident_blocks)
    add_trees_kernel(DeviceForestView model, TreeRange trees, RowsView rows, RowOutputs base,
                     RowOutputs sums) {
  const int64_t first_row = int64_t{blockIdx.x} * walk_threads;
  const int64_t row = first_row + threadIdx.x;
  const int32_t stride = model.slots | 1;
  auto* staged = reinterpret_cast<float*>(dynamic_shared_bytes);
  if constexpr (Staged) {
    const auto count =
        static_cast<int32_t>(math::min<int64_t>(rows.rows - first_row, walk_threads)) * model.slots;
    for (int32_t index = threadIdx.x; index < count; index += walk_threads) {
      const int32_t slot = index % model.slots;
      staged[index / model.slots * stride + slot] =
          rows.at(first_row + index / model.slots, model.features[slot]);
    }
    __syncthreads();
  }
  if (row >= rows.rows) return;

  const auto value_of = [&](int32_t slot) {
    return Staged ? staged[threadIdx.x * stride + slot] : rows.at(row, model.features[slot]);
  };
  for (int32_t output = blockIdx.y; output < model.outputs; output += gridDim.y) {
    float margin = base(row, output);
    for (int64_t index = trees.begin; index < trees.end; ++index) {
      const ForestTree tree = model.forest.trees[index];
      const int32_t component = output - tree.output;
      if (component < 0 || component >= tree.leaf_size) continue;
      margin += model.forest.leaf_values(tree, find_leaf(model.forest, tree, value_of))[component];
    }
    sums(row, output) = margin;
  }
}

// Neighbouring threads take one row through neighbouring trees, so their writes are contiguous.
__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    find_leaves_kernel(DeviceForestView model, TreeRange trees, RowsView rows,
                       float* __restrict__ leaves) {
  const int64_t count = trees.end - trees.begin;
  for_each_index(rows.rows * count, [&](int64_t index) {
    const int64_t row = index / count;
    const int32_t leaf =
        find_leaf(model.forest, model.forest.trees[trees.begin + index % count],
                  [&](int32_t slot) { return rows.at(row, model.features[slot]); });
    leaves[index] = static_cast<float>(model.forest.node_ids[leaf]);
  });
}

__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    transform_margins_kernel(Transform transform, int64_t rows, int32_t outputs, RowOutputs margins,
                             RowOutputs values) {
  for_each_index(rows, [&](int64_t row) {
    for (int32_t output = 0; output < outputs; ++output) values(row, output) = margins(row, output);
    transform_row(transform, {&values(row, 0), values.output_stride, outputs});
  });
}

}  // namespace

void add_trees(Stream& stream, const DeviceForestView& model, TreeRange trees, const RowsView& rows,
               RowOutputs base, RowOutputs sums) {
  constexpr int64_t reads_per_tree = 8;
  const int64_t staged_bytes = int64_t{model.slots | 1} * walk_threads * int64_t{sizeof(float)};
  const bool staged = staged_bytes <= most_staged_bytes &&
                      trees.size() * reads_per_tree > int64_t{model.slots} * model.outputs;
  const Shape shape{static_cast<unsigned>(divide_up(rows.rows, walk_threads)), walk_threads,
                    staged ? static_cast<int>(staged_bytes) : 0};
  launch(stream, staged ? add_trees_kernel<true> : add_trees_kernel<false>,
         with_planes(shape, model.outputs), model, trees, rows, base, sums);
}

void find_leaves(Stream& stream, const DeviceForestView& model, TreeRange trees,
                 const RowsView& rows, float* leaves) {
  launch(stream, find_leaves_kernel, thread_for_each(stream, rows.rows * trees.size()), model,
         trees, rows, leaves);
}

void transform_margins(Stream& stream, Transform transform, int64_t rows, int32_t outputs,
                       RowOutputs margins, RowOutputs values) {
  launch(stream, transform_margins_kernel, thread_for_each(stream, rows), transform, rows, outputs,
         margins, values);
}

}  // namespace kindling::cuda
