#include "cuda/train/histogram_kernels.h"
#include "cuda/train/shared_sums.cuh"
#include "math/scalar.h"

namespace kindling::cuda {
namespace {

// A block has a multiprocessor to itself, since each block must flush a whole histogram.
constexpr int histogram_threads = 1024;

// Fewer rows would not repay clearing and flushing a block's shared memory.
constexpr uint32_t fewest_tile_rows = 1024;

// The rows whose loads a thread has in flight at once.
constexpr uint32_t rows_in_flight = 4;

// A sparse table's block reads whole rows for each range of slots. Beyond a few ranges, one pass
// with global atomics costs less.
constexpr int32_t most_slot_ranges = 4;

// A tile has a block for each of its parts: a group of features, or a range of slots. They are
// neighbours, and so find each other's rows and terms in the cache.
struct BlockWork {
  __device__ BlockWork(const Jobs<HistogramJob>& jobs, int32_t parts,
                       const QuantisedRows& all_terms, int32_t slots, GradientSum* staged)
      : part(static_cast<int32_t>(blockIdx.x % parts)) {
    const int64_t tile = blockIdx.x / parts;
    const int64_t index = jobs.index_of(tile);
    const HistogramJob& job = jobs.items[index];
    const RowIds all = job.rows.resolve();
    const int64_t share =
        math::max<int64_t>(divide_up(all.count, job.tile_count), fewest_tile_rows);
    rows = all.part((tile - job.first_tile) * share, share);
    terms = all_terms.plane(job.output, blockIdx.y);
    histogram = staged + index * slots;
  }

  int32_t part;
  RowIds rows;
  const int64_t* terms;
  GradientSum* histogram;
};

// An even thread adds a cell's gradient to its sum, and an odd one its hessian.
template <typename Sums>
__device__ void flush_half(const Sums& sums, int32_t cell, GradientSum* sum) {
  const uint32_t half = threadIdx.x % 2;
  atomic_add(half == 0 ? &sum->gradient : &sum->hessian, sums.read(cell, half));
}

// A thread keeps to one 64-bit word of each row. A member's cells are `lanes` apart, so with 32
// members each has a bank to itself. The rows of a warp start at different codes of their words, so
// at each step its lanes are at 32 different members, and their atomics never conflict.
template <typename Sums, typename Code>
class PanelSummer {
 public:
  __device__ PanelSummer(const MatrixView& matrix, const FeatureGroup& group, const BlockWork& work)
      : matrix_(matrix),
        group_(group),
        work_(work),
        sums_(group.cell_count),
        row_words_(group.row_bytes / FeatureGroup::word_bytes),
        word_(threadIdx.x % row_words_),
        first_index_(threadIdx.x / row_words_) {}

  __device__ void add_rows() const {
    const auto* words =
        reinterpret_cast<const uint64_t*>(matrix_.codes + group_.first_byte) + word_;
    if (first_index_ >= work_.rows.count) return;
    const uint32_t stride = histogram_threads / row_words_;
    const uint32_t last = (work_.rows.count - 1 - first_index_) / stride;
    uint32_t ids[rows_in_flight];
    const auto load_ids = [&](uint32_t first) {
#pragma unroll
      for (uint32_t step = 0; step < rows_in_flight; ++step) {
        ids[step] = work_.rows[first_index_ + math::min(first + step, last) * stride];
      }
    };
    load_ids(0);
    for (uint32_t first = 0; first <= last; first += rows_in_flight) {
      int64_t terms[rows_in_flight];
      uint64_t codes[rows_in_flight];
#pragma unroll
      for (uint32_t step = 0; step < rows_in_flight; ++step) {
        terms[step] = work_.terms[ids[step]];
        codes[step] = words[uint64_t{ids[step]} * row_words_];
      }
      load_ids(first + rows_in_flight);
#pragma unroll
      for (uint32_t step = 0; step < rows_in_flight; ++step) {
        if (first + step <= last && terms[step] != 0) add(codes[step], terms[step]);
      }
    }
  }

  // Global atomics cost by the sector, so eight neighbours take the four bins of two whole ones.
  __device__ void flush() const {
    constexpr int32_t run = 4;
    __syncthreads();
    const int32_t pair = threadIdx.x / 2;
    const int32_t member = pair / run % group_.lanes;
    if (member >= group_.member_count) return;
    const FeatureBins bins = bins_of(member);
    const int32_t first = pair / (run * group_.lanes) * run + pair % run;
    for (int32_t bin = first; bin < bins.bin_count; bin += histogram_threads / 2 / group_.lanes) {
      flush_half(sums_, bin * group_.lanes + member, work_.histogram + bins.first_slot + bin);
    }
  }

 private:
  static constexpr uint32_t places = FeatureGroup::word_bytes / sizeof(Code);
  static constexpr uint32_t code_bits = 8 * sizeof(Code);

  __device__ FeatureBins bins_of(int32_t member) const {
    return matrix_.features[matrix_.members[group_.first_member + member]];
  }

  __device__ int32_t member_at(uint32_t step) const {
    return static_cast<int32_t>(word_ * places + (step + first_index_) % places);
  }

  __device__ void add(uint64_t word, int64_t term) const {
    const uint32_t turn = first_index_ % places * code_bits;
    const uint64_t turned = word >> turn | word << ((64 - turn) % 64);
    [[maybe_unused]] uint32_t bits = 0;
#pragma unroll
    for (uint32_t step = 0; step < places; ++step) {
      const auto code = static_cast<Code>(turned >> (step * code_bits));
      const int32_t member = member_at(step);
      if (member < group_.member_count) bits |= sums_.add(code * group_.lanes + member, term);
    }
    if constexpr (Sums::can_fill) {
      if (Sums::is_filling(bits)) empty_cells(word);
    }
  }

  __device__ void empty_cells(uint64_t word) const {
#pragma unroll 1
    for (uint32_t place = 0; place < places; ++place) {
      const auto code = static_cast<Code>(word >> (place * code_bits));
      const auto member = static_cast<int32_t>(word_ * places + place);
      if (member >= group_.member_count) return;
      atomic_add(work_.histogram + bins_of(member).first_slot + code,
                 sums_.take(code * group_.lanes + member));
    }
  }

  const MatrixView& matrix_;
  const FeatureGroup& group_;
  const BlockWork& work_;
  Sums sums_;
  uint32_t row_words_;
  uint32_t word_;
  uint32_t first_index_;
};

template <typename Sums, typename Code>
__device__ void sum_panel(const MatrixView& matrix, const FeatureGroup& group,
                          const BlockWork& work) {
  const PanelSummer<Sums, Code> summer(matrix, group, work);
  summer.add_rows();
  summer.flush();
}

// For a feature with more bins than shared memory holds, among which atomics seldom meet.
template <typename Sums>
__device__ void sum_in_global_memory(const MatrixView& matrix, const FeatureGroup& group,
                                     const BlockWork& work) {
  const FeatureBins bins = matrix.features[matrix.members[group.first_member]];
  const CodeColumn column{group.first_byte, group.row_bytes, group.code_bytes};
  for (int64_t index = threadIdx.x; index < work.rows.count; index += histogram_threads) {
    const uint32_t row = work.rows[index];
    const auto code = static_cast<int32_t>(matrix.dense_code(column, row));
    if (code == bins.bin_count) continue;
    atomic_add(work.histogram + bins.first_slot + code, Sums::to_pair(work.terms[row]));
  }
}

template <typename Sums>
__global__ void __launch_bounds__(histogram_threads, 1)
    sum_dense_rows_kernel(MatrixView matrix, Jobs<HistogramJob> jobs, int32_t groups,
                          QuantisedRows terms, int32_t slots, GradientSum* staged) {
  const BlockWork work(jobs, groups, terms, slots, staged);
  if (work.rows.count == 0) return;
  const FeatureGroup group = matrix.groups[work.part];
  if (group.cell_count == 0) {
    sum_in_global_memory<Sums>(matrix, group, work);
  } else if (group.code_bytes == 1) {
    sum_panel<Sums, uint8_t>(matrix, group, work);
  } else {
    sum_panel<Sums, uint16_t>(matrix, group, work);
  }
}

struct SparsePlan {
  int32_t ranges;
  int32_t range_cells;  // zero if the sums go straight to global memory
  int32_t threads_per_row;
};

// A row's entries go to as many neighbouring threads as an average row keeps busy.
template <typename Sums>
__global__ void __launch_bounds__(histogram_threads, 1)
    sum_sparse_rows_kernel(MatrixView matrix, Jobs<HistogramJob> jobs, SparsePlan plan,
                           QuantisedRows terms, int32_t slots, GradientSum* staged) {
  const BlockWork work(jobs, plan.ranges, terms, slots, staged);
  if (work.rows.count == 0) return;
  const int32_t first_slot = work.part * plan.range_cells;
  const int32_t cells = math::min(plan.range_cells, slots - first_slot);
  GradientSum* range = work.histogram + first_slot;
  const Sums sums(cells);
  for (int64_t index = threadIdx.x / plan.threads_per_row; index < work.rows.count;
       index += histogram_threads / plan.threads_per_row) {
    const int64_t row = work.rows[index];
    const int64_t term = work.terms[row];
    const int64_t end = matrix.row_offsets[row + 1];
    for (int64_t entry = matrix.row_offsets[row] + threadIdx.x % plan.threads_per_row;
         term != 0 && entry < end; entry += plan.threads_per_row) {
      const int32_t cell = matrix.slots[entry] - first_slot;
      if (plan.range_cells == 0) {
        atomic_add(range + cell, Sums::to_pair(term));
      } else if (cell >= 0 && cell < cells) {
        [[maybe_unused]] const uint32_t bits = sums.add(cell, term);
        if constexpr (Sums::can_fill) {
          if (Sums::is_filling(bits)) atomic_add(range + cell, sums.take(cell));
        }
      }
    }
  }
  __syncthreads();
  for (int32_t cell = threadIdx.x / 2; cell < cells; cell += histogram_threads / 2) {
    flush_half(sums, cell, range + cell);
  }
}

__global__ void __launch_bounds__(block_size)
    settle_histograms_kernel(Jobs<HistogramJob> jobs, int32_t slots,
                             GradientSum* __restrict__ staged, GradientSum* __restrict__ kept) {
  for (int64_t index = blockIdx.y; index < jobs.count; index += gridDim.y) {
    const int64_t histogram = jobs.items[index].histogram;
    const int64_t parent = jobs.items[index].parent;
    for_each_index(slots, [&](int64_t slot) {
      const GradientSum sum = staged[index * slots + slot];
      if (parent >= 0 && !sum.is_zero()) kept[parent + slot] = kept[parent + slot] - sum;
      if (!sum.is_zero()) staged[index * slots + slot] = {};
      kept[histogram + slot] = sum;
    });
  }
}

SparsePlan plan_sparse_rows(const Layout& layout) {
  const auto ranges = static_cast<int32_t>(divide_up(layout.slot_count, layout.shared_cells));
  SparsePlan plan{1, 0, 1};
  if (ranges <= most_slot_ranges) {
    plan = {ranges, static_cast<int32_t>(divide_up(layout.slot_count, ranges)), 1};
  }
  // Several entries a thread keep more rows' loads in flight.
  constexpr int64_t entries_per_thread = 4;
  while (plan.threads_per_row < warp_size &&
         plan.threads_per_row * entries_per_thread * layout.rows < layout.entry_count) {
    plan.threads_per_row *= 2;
  }
  return plan;
}

int32_t parts_of(const Layout& layout) {
  return layout.sparse ? plan_sparse_rows(layout).ranges
                       : static_cast<int32_t>(layout.groups.size());
}

template <typename Sums>
void build_with(Stream& stream, const DeviceMatrix& matrix, const Jobs<HistogramJob>& jobs,
                const QuantisedRows& terms, GradientSum* staged) {
  const Layout& layout = matrix.layout();
  const auto shape = [&](int32_t cells) {
    return Shape{dim3(jobs.tile_count * parts_of(layout), Sums::planes), histogram_threads,
                 cells * Layout::cell_bytes};
  };
  if (layout.sparse) {
    const SparsePlan plan = plan_sparse_rows(layout);
    return launch(stream, sum_sparse_rows_kernel<Sums>, shape(plan.range_cells), matrix.view(),
                  jobs, plan, terms, layout.slot_count, staged);
  }
  int32_t most_cells = 0;
  for (const FeatureGroup& group : layout.groups)
    most_cells = std::max(most_cells, group.cell_count);
  launch(stream, sum_dense_rows_kernel<Sums>, shape(most_cells), matrix.view(), jobs,
         parts_of(layout), terms, layout.slot_count, staged);
}

}  // namespace

// A few waves of blocks make up for a wrong guess at a node's rows. More would only add flushes.
int32_t histogram_tiles(const Device& device, const Layout& layout, int64_t rows,
                        int64_t level_rows) {
  if (rows == 0) return 0;
  constexpr int64_t waves = 3;
  const int64_t level_tiles = divide_up(waves * device.multiprocessors, parts_of(layout));
  return static_cast<int32_t>(std::min(divide_up(rows, fewest_tile_rows),
                                       std::max<int64_t>(level_tiles * rows / level_rows, 1)));
}

void build_histograms(Stream& stream, const DeviceMatrix& matrix, const Jobs<HistogramJob>& jobs,
                      const QuantisedRows& terms, GradientSum* staged) {
  (terms.narrow ? build_with<NarrowSums> : build_with<WideSums>)(stream, matrix, jobs, terms,
                                                                 staged);
}

void settle_histograms(Stream& stream, int32_t slots, const Jobs<HistogramJob>& jobs,
                       GradientSum* staged, GradientSum* kept) {
  launch(stream, settle_histograms_kernel, with_planes(thread_for_each(stream, slots), jobs.count),
         jobs, slots, staged, kept);
}

}  // namespace kindling::cuda
