#include "data/host_sorter.h"

#include <array>
#include <atomic>
#include <cmath>
#include <numeric>

#include "common/read_ahead.h"
#include "math/scalar.h"

namespace kindling {
namespace {

// Appends values to their columns' ranges of two arrays. They are sorted next, so any order serves.
class Gatherer {
 public:
  Gatherer(const Targets& targets, double weight_scale, int32_t first_feature,
           const std::vector<int64_t>& offsets, uint32_t* keys, uint32_t* weights)
      : targets_(targets),
        weight_scale_(weight_scale),
        first_feature_(first_feature),
        offsets_(offsets),
        ends_(offsets.size() - 1),
        keys_(keys),
        weights_(weights) {
    std::copy(offsets.begin(), offsets.end() - 1, ends_.begin());
  }

  void add(const Batch& batch, Executor& executor) {
    if (batch.is_sparse()) return add_sparse(batch);
    executor.run_blocks(batch.rows(), block_rows, [&](int64_t begin, int64_t end, int32_t) {
      for (int64_t column = 0; column < size_of(ends_); ++column) {
        add_dense(batch, column, begin, end);
      }
    });
  }

  bool is_complete() const { return std::equal(ends_.begin(), ends_.end(), offsets_.begin() + 1); }

 private:
  static constexpr int64_t block_rows = 512;

  uint32_t weight_of(int64_t row) const {
    return integer_weight(targets_.weights[row], weight_scale_);
  }

  void add_dense(const Batch& batch, int64_t column, int64_t begin, int64_t end) {
    std::array<float, block_rows> values;
    std::array<uint32_t, block_rows> keys;
    std::array<uint32_t, block_rows> weights;
    batch.read_column(first_feature_ + column, begin, end, values.data());
    int64_t count = end - begin;
    for (int64_t index = 0; weights_ != nullptr && index < count; ++index) {
      weights[index] = weight_of(batch.first_row() + begin + index);
      if (weights[index] == 0) values[index] = NAN;
    }
    int32_t gaps = 0;
    for (int64_t index = 0; index < count; ++index) {
      keys[index] = math::to_sort_key(values[index]);
      gaps += std::isnan(values[index]);
    }
    if (gaps > 0) {
      const auto close_gaps = [&](uint32_t* items) {
        uint32_t* kept = items;
        read_ahead(
            count, [&](int64_t index) { return !std::isnan(values[index]); },
            [&](int64_t index, bool present) {
              *kept = items[index];
              kept += present;
            });
      };
      close_gaps(keys.data());
      if (weights_ != nullptr) close_gaps(weights.data());
      count -= gaps;
    }
    const int64_t position = ends_[column].fetch_add(count, std::memory_order_relaxed);
    if (position + count > offsets_[column + 1]) Source::refuse_change();
    std::copy_n(keys.data(), count, keys_ + position);
    if (weights_ != nullptr) std::copy_n(weights.data(), count, weights_ + position);
  }

  // On one thread: with an entry at a time, several would only fight over the ends.
  void add_sparse(const Batch& batch) {
    for (int64_t row = 0; row < batch.rows(); ++row) {
      const uint32_t weight = weights_ == nullptr ? 1 : weight_of(batch.first_row() + row);
      if (weight == 0) continue;
      batch.for_each_entry(row, [&](int32_t feature, float value) {
        const int64_t column = feature - first_feature_;
        if (column < 0 || column >= size_of(ends_)) return;
        const int64_t position = ends_[column].load(std::memory_order_relaxed);
        if (position >= offsets_[column + 1]) Source::refuse_change();
        ends_[column].store(position + 1, std::memory_order_relaxed);
        keys_[position] = math::to_sort_key(value);
        if (weights_ != nullptr) weights_[position] = weight;
      });
    }
  }

  const Targets& targets_;
  double weight_scale_;
  int32_t first_feature_;
  const std::vector<int64_t>& offsets_;
  std::vector<std::atomic<int64_t>> ends_;
  uint32_t* keys_;
  uint32_t* weights_;
};

}  // namespace

// Sorting takes 4 or 8 bytes a value. The memory is free again before the binned matrix needs it.
int64_t HostSorter::plan(Span<const int64_t>) {
  const int64_t bytes = bytes_per_cell_ * source_.rows() * source_.columns();
  return std::max<int64_t>(bytes, 16 << 20) / (targets_.weights.empty() ? 4 : 8);
}

const SortedColumns& HostSorter::sort(int32_t first_feature, Span<const int64_t> counts,
                                      double weight_scale) {
  std::vector<int64_t> offsets(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);
  const bool weighted = !targets_.weights.empty();
  columns_.reset();
  keys_ = {};
  weights_ = {};
  keys_ = Buffer<uint32_t>(offsets.back());
  if (weighted) weights_ = Buffer<uint32_t>(offsets.back());

  Gatherer gatherer(targets_, weight_scale, first_feature, offsets, keys_.data(), weights_.data());
  source_.read([&](const Batch& batch) { gatherer.add(batch, executor_); });
  if (!gatherer.is_complete()) Source::refuse_change();

  std::vector<SortedRun> runs(counts.size());
  executor_.run(counts.size(), [&](int64_t column, int32_t) {
    runs[column] = SortedRun({keys_.data() + offsets[column], counts[column]},
                             weighted ? weights_.data() + offsets[column] : nullptr);
  });
  return columns_.emplace(std::move(runs), 1, executor_);
}

}  // namespace kindling
