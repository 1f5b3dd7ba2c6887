#include "cuda/predict/shap_kernels.h"
#include "cuda/primitives/search.h"
#include "cuda/primitives/warp.cuh"
#include "predict/shap_output.h"

namespace kindling::cuda {
namespace {

constexpr int64_t most_shared_path_bytes = 48 << 10;
constexpr int64_t most_global_path_bytes = int64_t{256} << 20;

// A warp's lanes interleave, so that its every access is coalesced.
using Level = ShapLevel<1, warp_size>;
using Point = ShapPoint<1, warp_size>;

// What a warp keeps of its current path.
KINDLING_HOST_DEVICE int64_t path_bytes(const ShapModel& model) {
  return model.level_count *
         static_cast<int64_t>(sizeof(Level) + model.point_count * sizeof(Point));
}

bool paths_fit_shared_memory(const ShapModel& model) {
  return path_bytes(model) <= most_shared_path_bytes;
}

int64_t walking_warps(const Stream& stream, const ShapModel& model, int64_t walks) {
  const int64_t wanted = divide_up(walks, warp_size);
  if (paths_fit_shared_memory(model)) return wanted;
  const int64_t affordable = std::max<int64_t>(most_global_path_bytes / path_bytes(model), 1);
  return resident_blocks(stream, std::min(wanted, affordable), warp_size).blocks.x;
}

// Writes one row's credits in turn.
struct CreditWriter {
  float* next;
  int64_t stride;
  bool interactions;

  __device__ bool takes_pairs() const { return interactions; }
  __device__ void add(int64_t, const float* credit) {
    *next = *credit;
    next += stride;
  }
  __device__ void add_pair(int64_t pair, const float* credit) { add(pair, credit); }
};

KINDLING_HOST_DEVICE int64_t count_values(const ShapModel& model, int64_t rows) {
  return divide_up(rows, warp_size) * warp_size * model.trees.slots;
}

__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    lay_out_values_kernel(ShapModel model, RowsView rows, float* __restrict__ values) {
  for_each_index(count_values(model, rows.rows), [&](int64_t index) {
    const int64_t line = index / warp_size;
    const int64_t row = line / model.trees.slots * warp_size + index % warp_size;
    if (row < rows.rows)
      values[index] = rows.at(row, model.trees.features[line % model.trees.slots]);
  });
}

// A block is one warp, and a lane walks one part for one row. The walk takes the same edges for
// every row, so lanes that share a part never diverge, and each edge's table is one read for all.
template <bool InSharedMemory>
__global__ void __launch_bounds__(warp_size, 16)
    write_credits_kernel(ShapModel model, ShapRows rows, ShapPass pass, std::byte* paths) {
  std::byte* path = InSharedMemory ? reinterpret_cast<std::byte*>(dynamic_shared_bytes)
                                   : paths + blockIdx.x * path_bytes(model);
  auto* levels = reinterpret_cast<Level*>(path + lane_index() * sizeof(float));
  auto* points = reinterpret_cast<Point*>(levels + model.level_count);
  for_each_index(pass.part_count * rows.count, [&](int64_t index) {
    const int64_t row = index % rows.count;
    const ShapPart part = model.parts[pass.first_part + index / rows.count];
    const int64_t team = row / warp_size;
    ShapWalk<1, warp_size, CreditWriter> walk{
        model.trees.forest,
        model.shap,
        rows.values + team * model.trees.slots * warp_size + row % warp_size,
        levels,
        points,
        {rows.credits + (part.first_credit - pass.first_credit) * rows.count + row, rows.count,
         model.interactions}};
    walk.add_tree(part.tree, part.component);
  });
}

__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    sum_credits_kernel(ShapModel model, ShapRows rows, ShapPass pass) {
  for_each_index(model.trees.outputs * model.sums_per_output * rows.count, [&](int64_t index) {
    const int64_t* first_listed = model.first_listed + index / rows.count;
    const int64_t* __restrict__ listed = model.listed + first_listed[0];
    const auto count_before = [&](int64_t credit) {
      return partition_point(first_listed[1] - first_listed[0],
                             [&](int64_t place) { return listed[place] < credit; });
    };
    const int64_t begin = count_before(pass.first_credit);
    const int64_t end = count_before(pass.end_credit);
    if (begin == end) return;
    const float* __restrict__ credits = rows.credits + index % rows.count;
    double sum = rows.sums[index];
#pragma unroll 8
    for (int64_t place = begin; place < end; ++place) {
      sum += credits[(listed[place] - pass.first_credit) * rows.count];
    }
    rows.sums[index] = sum;
  });
}

// A thread writes one slot's number or line, or the bias.
__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    write_explanations_kernel(ShapModel model, ShapRows rows, RowOutputs base_margins,
                              const double* __restrict__ means, float* __restrict__ numbers) {
  const int32_t slots = model.trees.slots;
  const int64_t line = model.feature_count + 1;
  for_each_index(rows.count * model.trees.outputs * (slots + 1), [&](int64_t index) {
    const int64_t row = index % rows.count;
    const int64_t slot = index / rows.count % (slots + 1);
    const int64_t output = index / rows.count / (slots + 1);
    const double* sums = rows.sums + output * model.sums_per_output * rows.count + row;
    const ShapOutput result{
        model.trees.features,
        slots,
        model.feature_count,
        model.interactions,
        sums,
        sums + slots * rows.count,
        rows.count,
        numbers + (row * model.trees.outputs + output) * line * (model.interactions ? line : 1)};
    slot < slots ? result.write_slot(slot)
                 : result.write_bias(base_margins(row, output) + means[output]);
  });
}

}  // namespace

float* lay_out_values(Stream& stream, const ShapModel& model, const RowsView& rows) {
  const int64_t count = count_values(model, rows.rows);
  auto* values = stream.scratch<float>(count);
  launch(stream, lay_out_values_kernel, thread_for_each(stream, count), model, rows, values);
  return values;
}

std::byte* reserve_paths(Stream& stream, const ShapModel& model, int64_t walks) {
  if (paths_fit_shared_memory(model)) return nullptr;
  return stream.scratch<std::byte>(walking_warps(stream, model, walks) * path_bytes(model));
}

void add_credits(Stream& stream, const ShapModel& model, const ShapRows& rows, const ShapPass& pass,
                 std::byte* paths) {
  const bool shared = paths_fit_shared_memory(model);
  const Shape walkers{
      static_cast<unsigned>(walking_warps(stream, model, pass.part_count * rows.count)), warp_size,
      shared ? static_cast<int>(path_bytes(model)) : 0};
  launch(stream, shared ? write_credits_kernel<true> : write_credits_kernel<false>, walkers, model,
         rows, pass, paths);
  launch(stream, sum_credits_kernel,
         thread_for_each(stream, model.trees.outputs * model.sums_per_output * rows.count), model,
         rows, pass);
}

void write_explanations(Stream& stream, const ShapModel& model, const ShapRows& rows,
                        RowOutputs base_margins, const double* means, float* numbers) {
  const int64_t count = rows.count * model.trees.outputs * (model.trees.slots + 1);
  launch(stream, write_explanations_kernel, thread_for_each(stream, count), model, rows,
         base_margins, means, numbers);
}

}  // namespace kindling::cuda
