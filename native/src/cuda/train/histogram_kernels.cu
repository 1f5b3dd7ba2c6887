#include "cuda/primitives/atomics.cuh"
#include "cuda/train/histogram_kernels.h"
#include "math/scalar.h"

namespace kindling::cuda {
namespace {

constexpr int histogram_threads = 512;

// Fewer rows would not repay clearing and flushing a block's shared memory.
constexpr uint32_t fewest_tile_rows = 2048;

// Where a block adds the slots of one group. Its sums go through shared memory, unless the group
// does not fit there or the block has fewer updates than the group has slots.
class GroupSums {
 public:
  __device__ GroupSums(GradientSum* histogram, const FeatureGroup& group, bool in_shared_memory)
      : global_(histogram + group.first_slot),
        shared_slots_(in_shared_memory ? group.slot_count : 0) {
    for (int32_t word = threadIdx.x; word < 4 * shared_slots_; word += histogram_threads) {
      *half(0, word) = 0;
    }
    if (in_shared_memory) __syncthreads();
  }

  __device__ void add(int32_t slot, GradientSum pair) const {
    if (shared_slots_ == 0) return atomic_add(global_ + slot, pair);
    atomic_add_halves(half(0, slot), half(1, slot), pair.gradient);
    atomic_add_halves(half(2, slot), half(3, slot), pair.hessian);
  }

  __device__ void flush() const {
    if (shared_slots_ != 0) __syncthreads();
    for (int32_t slot = threadIdx.x; slot < shared_slots_; slot += histogram_threads) {
      atomic_add(global_ + slot, {join_halves(*half(0, slot), *half(1, slot)),
                                  join_halves(*half(2, slot), *half(3, slot))});
    }
  }

 private:
  // Four planes rather than four words a slot, so that a warp's atomics spread over all 32 banks.
  __device__ uint32_t* half(int32_t plane, int32_t slot) const {
    return reinterpret_cast<uint32_t*>(dynamic_shared_bytes) + plane * shared_slots_ + slot;
  }

  GradientSum* global_;
  int32_t shared_slots_;
};

// A row's words go to neighbouring threads. A thread keeps to one word, so its features' slots stay
// in registers, and one read of the row's number and gradients serves up to four features.
struct DenseRows {
  __device__ float updates_per_row(const FeatureGroup& group) const {
    return static_cast<float>(group.feature_count);
  }

  __device__ void add(const MatrixView& matrix, const FeatureGroup& group, RowIds rows,
                      const GradientSum* __restrict__ pairs, const GroupSums& sums) const {
    constexpr int32_t places = FeatureGroup::most_codes_per_word;
    const uint32_t rows_at_once = histogram_threads / group.row_words;
    const uint32_t first = threadIdx.x / group.row_words;
    if (first >= rows_at_once || first >= rows.count) return;
    const auto word = static_cast<int32_t>(threadIdx.x % group.row_words);
    int32_t first_slots[places];
    uint32_t bin_counts[places];  // zero for padding. Missing values are not counted either
#pragma unroll
    for (int32_t place = 0; place < places; ++place) {
      const int32_t index = word * group.codes_per_word() + place;
      const bool exists = place < group.codes_per_word() && index < group.feature_count;
      const FeatureBins& bins = matrix.features[group.first_feature + (exists ? index : 0)];
      first_slots[place] = bins.first_slot - group.first_slot;
      bin_counts[place] = exists ? bins.bin_count : 0;
    }

    // Loads run ahead of the atomics that hide them: a row's number by two steps, and what it
    // points to by one.
    const uint32_t* __restrict__ words = matrix.panel(group) + word;
    const auto row_at = [&](int64_t index) -> int64_t {
      return rows.ids[math::min<int64_t>(index, rows.count - 1)];
    };
    int64_t row = row_at(first);
    GradientSum next_pair = pairs[row];
    uint32_t next_codes = words[row * group.row_words];
    row = row_at(first + rows_at_once);
    for (int64_t index = first; index < rows.count; index += rows_at_once) {
      const GradientSum pair = next_pair;
      const uint32_t codes = next_codes;
      next_pair = pairs[row];
      next_codes = words[row * group.row_words];
      row = row_at(index + 2 * rows_at_once);
      if (pair.is_zero()) continue;
#pragma unroll
      for (int32_t place = 0; place < places; ++place) {
        const uint32_t code = group.code_in(codes, place);
        if (code < bin_counts[place])
          sums.add(first_slots[place] + static_cast<int32_t>(code), pair);
      }
    }
  }
};

// A row's entries go to as many neighbouring threads as an average row keeps busy.
struct SparseRows {
  int32_t threads_per_row;
  float entries_per_group;

  __device__ float updates_per_row(const FeatureGroup&) const { return entries_per_group; }

  __device__ void add(const MatrixView& matrix, const FeatureGroup& group, RowIds rows,
                      const GradientSum* __restrict__ pairs, const GroupSums& sums) const {
    for (int64_t index = threadIdx.x / threads_per_row; index < rows.count;
         index += histogram_threads / threads_per_row) {
      const int64_t row = rows.ids[index];
      const GradientSum pair = pairs[row];
      if (pair.is_zero()) continue;
      const int64_t end = matrix.row_offsets[row + 1];
      for (int64_t entry = matrix.row_offsets[row] + threadIdx.x % threads_per_row; entry < end;
           entry += threads_per_row) {
        const int32_t slot = matrix.slots[entry] - group.first_slot;
        if (slot >= 0 && slot < group.slot_count) sums.add(slot, pair);
      }
    }
  }
};

__device__ RowIds rows_of_tile(const HistogramJob& job, int64_t tile) {
  const RowIds all = job.rows.resolve();
  const int64_t share = math::max<int64_t>(divide_up(all.count, job.tile_count), fewest_tile_rows);
  const int64_t first = math::min<int64_t>((tile - job.first_tile) * share, all.count);
  return {all.ids + first, static_cast<uint32_t>(math::min<int64_t>(share, all.count - first))};
}

// A tile's groups are neighbouring blocks, which find each other's rows and gradients in the cache.
template <typename Rows>
__global__ void __launch_bounds__(histogram_threads, 2)
    build_histograms_kernel(MatrixView matrix, Jobs<HistogramJob> jobs, Rows reader,
                            int32_t shared_slots, const GradientSum* __restrict__ pairs,
                            GradientSum* all_sums) {
  const int64_t tile = blockIdx.x / matrix.group_count;
  const HistogramJob& job = jobs.owner_of(tile);
  const RowIds rows = rows_of_tile(job, tile);
  if (rows.count == 0) return;
  const FeatureGroup group = matrix.groups[blockIdx.x % matrix.group_count];
  const bool worth_shared_memory = static_cast<float>(rows.count) * reader.updates_per_row(group) >
                                   static_cast<float>(group.slot_count);
  const GroupSums sums(all_sums + job.histogram, group,
                       worth_shared_memory && group.slot_count <= shared_slots);
  reader.add(matrix, group, rows, pairs + job.pairs, sums);
  sums.flush();
}

__global__ void __launch_bounds__(block_size)
    clear_histograms_kernel(Jobs<HistogramJob> jobs, int32_t slots, GradientSum* sums) {
  for (int64_t job = blockIdx.y; job < jobs.count; job += gridDim.y) {
    GradientSum* histogram = sums + jobs.items[job].histogram;
    for_each_index(slots, [&](int64_t slot) { histogram[slot] = {}; });
  }
}

__global__ void __launch_bounds__(block_size)
    subtract_histograms_kernel(Jobs<HistogramJob> jobs, int32_t slots, GradientSum* sums) {
  for (int64_t job = blockIdx.y; job < jobs.count; job += gridDim.y) {
    const GradientSum* __restrict__ child = sums + jobs.items[job].histogram;
    if (jobs.items[job].parent < 0) continue;
    GradientSum* __restrict__ parent = sums + jobs.items[job].parent;
    for_each_index(slots, [&](int64_t slot) { parent[slot] = parent[slot] - child[slot]; });
  }
}

Shape over_slots(const Stream& stream, const Layout& layout, const Jobs<HistogramJob>& jobs) {
  constexpr int64_t slots_per_thread = 4;
  return with_planes(thread_for_each(stream, divide_up(layout.slot_count(), slots_per_thread)),
                     jobs.count);
}

}  // namespace

// A few waves of blocks balance the load. More would only add flushes.
int32_t histogram_tiles(const Device& device, const Layout& layout, int64_t rows,
                        int64_t level_rows) {
  if (rows == 0) return 0;
  constexpr int64_t blocks_per_multiprocessor = 8;
  const int64_t level_tiles =
      divide_up(device.multiprocessors * blocks_per_multiprocessor, size_of(layout.groups));
  return static_cast<int32_t>(
      std::min(divide_up(rows, fewest_tile_rows), divide_up(level_tiles * rows, level_rows)));
}

void build_histograms(Stream& stream, const MatrixView& matrix, const Layout& layout,
                      const Jobs<HistogramJob>& jobs, const GradientSum* pairs, GradientSum* sums) {
  launch(stream, clear_histograms_kernel, over_slots(stream, layout, jobs), jobs,
         layout.slot_count(), sums);
  int32_t shared_slots = 0;
  for (const FeatureGroup& group : layout.groups) {
    if (group.slot_count <= layout.shared_slots)
      shared_slots = std::max(shared_slots, group.slot_count);
  }
  const Shape shape{static_cast<unsigned>(jobs.tile_count * matrix.group_count), histogram_threads,
                    shared_slots * static_cast<int>(sizeof(GradientSum))};
  if (!layout.sparse) {
    return launch(stream, build_histograms_kernel<DenseRows>, shape, matrix, jobs, DenseRows{},
                  shared_slots, pairs, sums);
  }
  SparseRows reader{1, static_cast<float>(layout.entries_per_row / matrix.group_count)};
  while (reader.threads_per_row < std::min<double>(warp_size, layout.entries_per_row)) {
    reader.threads_per_row *= 2;
  }
  launch(stream, build_histograms_kernel<SparseRows>, shape, matrix, jobs, reader, shared_slots,
         pairs, sums);
}

void subtract_histograms(Stream& stream, const Layout& layout, const Jobs<HistogramJob>& jobs,
                         GradientSum* sums) {
  launch(stream, subtract_histograms_kernel, over_slots(stream, layout, jobs), jobs,
         layout.slot_count(), sums);
}

}  // namespace kindling::cuda
