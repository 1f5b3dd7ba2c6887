#include "cuda/data/sorter_kernels.h"
#include "cuda/primitives/block.cuh"
#include "data/sorted_columns.h"

namespace kindling::cuda {
namespace {

// A block claims places for this many cells a thread with one atomic.
constexpr int32_t gather_steps = 8;
constexpr int64_t gather_tile = int64_t{gather_steps} * block_size;

// A weight of zero leaves it out.
struct Gathered {
  uint64_t key;
  uint32_t weight;
};

// Those that may be of the wanted features.
KINDLING_HOST_DEVICE int64_t count_cells(const RowsView& rows, const Gathering& gathering) {
  return rows.is_sparse() ? rows.cell_count : rows.rows * gathering.feature_count;
}

__device__ Gathered read_cell(const RowsView& rows, const Gathering& gathering, int64_t cell) {
  const bool weighted = gathering.row_weights != nullptr;
  int64_t row = 0;
  int64_t column = 0;
  float value = 0;
  if (rows.is_sparse()) {
    column = rows.entries()[cell].feature - gathering.first_feature;
    if (column < 0 || column >= gathering.feature_count) return {};
    value = rows.entries()[cell].value;
    if (weighted) row = rows.row_of_entry(cell);
  } else {
    row = cell / gathering.feature_count;
    column = cell - row * gathering.feature_count;
    value = rows.values()[row * rows.columns + gathering.first_feature + column];
    if (value != value) return {};
  }
  return {column_key(column, math::to_sort_key(value)),
          weighted
              ? integer_weight(gathering.row_weights[rows.first_row + row], gathering.weight_scale)
              : 1};
}

__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    gather_keys_kernel(RowsView rows, Gathering gathering) {
  __shared__ WarpSlots<int64_t> slots;
  Gathered own[gather_steps];
  int64_t count = 0;
#pragma unroll
  for (int32_t step = 0; step < gather_steps; ++step) {
    const int64_t cell = blockIdx.x * gather_tile + int64_t{step} * block_size + threadIdx.x;
    own[step] = cell < count_cells(rows, gathering) ? read_cell(rows, gathering, cell) : Gathered{};
    count += own[step].weight != 0 ? 1 : 0;
  }
  const PrefixSum<int64_t> tile = block_prefix_sum(count, slots);
  int64_t place = claim_for_block(gathering.count, tile.total, slots) + tile.before;
#pragma unroll
  for (int32_t step = 0; step < gather_steps; ++step) {
    if (own[step].weight == 0 || place >= gathering.capacity) continue;
    if (gathering.weights != nullptr) gathering.weights[place] = own[step].weight;
    gathering.keys[place++] = own[step].key;
  }
}

__global__ void __launch_bounds__(block_size)
    widen_weights_kernel(const uint32_t* __restrict__ weights, int64_t count,
                         uint64_t* __restrict__ wide) {
  for_each_index(count, [&](int64_t index) { wide[index] = weights[index]; });
}

__global__ void __launch_bounds__(block_size)
    mark_distinct_kernel(const uint64_t* __restrict__ keys, int64_t count,
                         uint64_t* __restrict__ marks) {
  for_each_index(count, [&](int64_t index) {
    marks[index] = index > 0 && keys[index] != keys[index - 1] ? 1 : 0;
  });
}

__global__ void __launch_bounds__(block_size)
    count_below_kernel(const uint64_t* __restrict__ values, int64_t value_count, uint64_t* probes,
                       int64_t count) {
  for_each_index(count, [&](int64_t index) {
    const uint64_t probe = probes[index];
    probes[index] =
        partition_point(value_count, [&](int64_t place) { return values[place] < probe; });
  });
}

__global__ void __launch_bounds__(block_size)
    look_up_kernel(const uint64_t* __restrict__ values, uint64_t* places, int64_t count) {
  for_each_index(count, [&](int64_t index) { places[index] = values[places[index]]; });
}

// A key holds a unit if it is the last with no more weight before it.
__global__ void __launch_bounds__(block_size)
    find_holders_kernel(const uint64_t* __restrict__ keys,
                        const uint64_t* __restrict__ weight_before, int64_t weight_count,
                        uint64_t* units, int64_t count) {
  for_each_index(count, [&](int64_t index) {
    const uint64_t unit = units[index];
    const auto is_reached = [&](int64_t place) { return weight_before[place] <= unit; };
    units[index] = keys[partition_point(weight_count, is_reached) - 1];
  });
}

// The kernel replaces each question by its answer.
template <typename Kernel, typename... Arguments>
std::vector<uint64_t> ask(Stream& stream, const std::vector<uint64_t>& questions, Kernel kernel,
                          const Arguments&... arguments) {
  const int64_t count = size_of(questions);
  if (count == 0) return {};
  uint64_t* sent = stream.send_to_scratch(questions);
  launch(stream, kernel, thread_for_each(stream, count), arguments..., sent, count);
  const Span<uint64_t> answers = stream.receive(sent, count);
  stream.wait();
  return {answers.begin(), answers.end()};
}

}  // namespace

void gather_keys(Stream& stream, const RowsView& rows, const Gathering& gathering) {
  launch(stream, gather_keys_kernel,
         block_for_each(divide_up(count_cells(rows, gathering), gather_tile)), rows, gathering);
}

void widen_weights(Stream& stream, const uint32_t* weights, int64_t count, uint64_t* wide) {
  launch(stream, widen_weights_kernel, thread_for_each(stream, count), weights, count, wide);
}

void mark_distinct(Stream& stream, const uint64_t* keys, int64_t count, uint64_t* marks) {
  launch(stream, mark_distinct_kernel, thread_for_each(stream, count), keys, count, marks);
}

std::vector<uint64_t> count_below(Stream& stream, Span<const uint64_t> values,
                                  const std::vector<uint64_t>& probes) {
  return ask(stream, probes, count_below_kernel, values.data(), values.size());
}

std::vector<uint64_t> keys_holding(Stream& stream, const uint64_t* keys,
                                   Span<const uint64_t> weight_before,
                                   const std::vector<uint64_t>& units) {
  return ask(stream, units, find_holders_kernel, keys, weight_before.data(), weight_before.size());
}

std::vector<uint64_t> values_at(Stream& stream, const uint64_t* values,
                                const std::vector<uint64_t>& places) {
  return ask(stream, places, look_up_kernel, values);
}

}  // namespace kindling::cuda
