#include "data/host_sorter.h"

#include <array>
#include <atomic>
#include <cmath>
#include <numeric>

#include "common/read_ahead.h"
#include "data/batch_blocks.h"
#include "data/key_sorter.h"
#include "math/scalar.h"

namespace kindling {
namespace {

// Appends values to their columns' ranges of two arrays. They are sorted next, so any order serves.
class Gatherer {
 public:
  Gatherer(const Targets& targets, double weight_scale, int32_t first_feature,
           Span<const uint8_t> skipped, const std::vector<int64_t>& offsets, uint32_t* keys,
           uint32_t* weights)
      : targets_(targets),
        weight_scale_(weight_scale),
        first_feature_(first_feature),
        skipped_(skipped),
        offsets_(offsets),
        ends_(offsets.size() - 1),
        keys_(keys),
        weights_(weights) {
    std::copy(offsets.begin(), offsets.end() - 1, ends_.begin());
  }

  void add(const Batch& batch, Executor& executor) {
    if (batch.is_sparse()) return add_sparse(batch, executor);
    executor.run_blocks(batch.rows(), block_rows, [&](int64_t begin, int64_t end, int32_t) {
      for (int64_t column = 0; column < size_of(ends_); ++column) {
        add_dense(batch, column, begin, end);
      }
    });
  }

  bool is_complete() const { return std::equal(ends_.begin(), ends_.end(), offsets_.begin() + 1); }

 private:
  using Entries = Span<const BatchBlocks::Entry>;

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

  // With an entry at a time, threads would only fight over the ends. So each takes a share of the
  // rows, counts its entries, and claims their room at once. That needs many for each column.
  void add_sparse(const Batch& batch, Executor& executor) {
    constexpr int64_t fewest_per_column = 8;
    const double share_of_rows =
        static_cast<double>(batch.rows()) / static_cast<double>(targets_.rows);
    const auto entries = static_cast<int64_t>(share_of_rows * static_cast<double>(offsets_.back()));
    const int64_t shares =
        std::min<int64_t>(entries / (fewest_per_column * size_of(ends_)), executor.thread_count());
    if (shares <= 1) {
      return scatter_entries(batch, 0, batch.rows(), [&](int64_t column) {
        const int64_t position = ends_[column].load(std::memory_order_relaxed);
        ends_[column].store(position + 1, std::memory_order_relaxed);
        return position;
      });
    }
    executor.run_blocks(
        batch.rows(), (batch.rows() + shares - 1) / shares,
        [&](int64_t begin, int64_t end, int32_t) {
          std::vector<int64_t> next = count_entries(batch, begin, end);
          for (int64_t column = 0; column < size_of(next); ++column) {
            next[column] = ends_[column].fetch_add(next[column], std::memory_order_relaxed);
          }
          scatter_entries(batch, begin, end,
                          [places = next.data()](int64_t column) { return places[column]++; });
        });
  }

  bool is_gathered(int32_t feature) const {
    const int64_t column = feature - first_feature_;
    return column >= 0 && column < size_of(ends_) && (skipped_.empty() || skipped_[feature] == 0);
  }

  // Calls visit(entries, weight) for each row of positive weight, with those that are gathered.
  template <typename Visit>
  void for_each_row(const Batch& batch, int64_t begin, int64_t end, const Visit& visit) const {
    std::vector<BatchBlocks::Entry> kept;
    BatchBlocks::for_each_sparse_row(batch, begin, end, [&](int64_t row, Entries entries) {
      const uint32_t weight = weights_ == nullptr ? 1 : weight_of(batch.first_row() + row);
      if (weight == 0) return;
      if (size_of(kept) < entries.size()) kept.resize(entries.size());
      int64_t count = 0;
      read_ahead<4>(
          entries.size(), [&](int64_t index) { return is_gathered(entries[index].column); },
          [&](int64_t index, bool is_kept) {
            kept[count] = entries[index];
            count += is_kept;
          });
      visit(Entries{kept.data(), count}, weight);
    });
  }

  std::vector<int64_t> count_entries(const Batch& batch, int64_t begin, int64_t end) const {
    std::vector<int64_t> counts(ends_.size());
    for_each_row(batch, begin, end, [&](Entries entries, uint32_t) {
      read_ahead<4>(
          entries.size(), [&](int64_t index) { return entries[index].column - first_feature_; },
          [&](int64_t, int32_t column) { ++counts[column]; });
    });
    return counts;
  }

  // claim(column) gives the position of that column's next entry.
  template <typename Claim>
  void scatter_entries(const Batch& batch, int64_t begin, int64_t end, const Claim& claim) {
    std::vector<int64_t> positions;
    for_each_row(batch, begin, end, [&](Entries entries, uint32_t weight) {
      if (size_of(positions) < entries.size()) positions.resize(entries.size());
      read_ahead<4>(
          entries.size(), [&](int64_t index) { return entries[index].column - first_feature_; },
          [&](int64_t index, int32_t column) {
            positions[index] = claim(column);
            if (positions[index] >= offsets_[column + 1]) Source::refuse_change();
          });
      read_ahead<4>(
          entries.size(), [&](int64_t index) { return positions[index]; },
          [&](int64_t index, int64_t position) {
            keys_[position] = math::to_sort_key(entries[index].value);
            if (weights_ != nullptr) weights_[position] = weight;
          });
    });
  }

  const Targets& targets_;
  double weight_scale_;
  int32_t first_feature_;
  Span<const uint8_t> skipped_;  // by feature, or empty
  const std::vector<int64_t>& offsets_;
  std::vector<std::atomic<int64_t>> ends_;
  uint32_t* keys_;
  uint32_t* weights_;
};

}  // namespace

// Sorting takes 4 or 8 bytes a value. The memory is free again before the binned matrix needs it.
int64_t HostSorter::plan(Span<const int64_t>, Span<const uint8_t> flags) {
  // Without weights, a flag is known by its count. A stream is still read, in case it has changed.
  if (targets_.weights.empty() && !compact_) flags_ = flags;
  const int64_t bytes = (compact_ ? 1 : 2) * source_.rows() * source_.columns();
  return std::max<int64_t>(bytes, 16 << 20) / (targets_.weights.empty() ? 4 : 8);
}

const SortedColumns& HostSorter::sort(int32_t first_feature, Span<const int64_t> counts,
                                      double weight_scale) {
  const bool weighted = !targets_.weights.empty();
  const auto is_flag = [&](int32_t column) {
    return !flags_.empty() && flags_[first_feature + column] != 0;
  };
  std::vector<int32_t> used;
  std::vector<int32_t> first_runs(counts.size() + 1);
  std::vector<int64_t> offsets(counts.size() + 1);
  int64_t most_ones = 0;
  for (int32_t column = 0; column < counts.size(); ++column) {
    if (counts[column] > 0) used.push_back(column);
    if (is_flag(column)) most_ones = std::max(most_ones, counts[column]);
    first_runs[column + 1] = static_cast<int32_t>(used.size());
    offsets[column + 1] = offsets[column] + (is_flag(column) ? 0 : counts[column]);
  }
  columns_.reset();
  ones_.assign(most_ones, math::to_sort_key(1));
  keys_.ensure(offsets.back());
  if (weighted) weights_.ensure(offsets.back() + 1);  // never null, which means no weights

  Executor& executor = context_.executor;
  if (flags_.empty() || offsets.back() > 0) {
    Gatherer gatherer(targets_, weight_scale, first_feature, flags_, offsets, keys_.data(),
                      weights_.data());
    source_.read([&](const Batch& batch) { gatherer.add(batch, executor); });
    if (!gatherer.is_complete()) Source::refuse_change();
  }

  std::vector<SortedRun> runs(used.size());
  std::vector<KeySorter> sorters;
  while (size_of(sorters) < executor.thread_count()) sorters.emplace_back(context_.instruction_set);
  executor.run(size_of(used), [&](int64_t run, int32_t thread) {
    const int32_t column = used[run];
    if (is_flag(column)) {
      runs[run] = SortedRun({ones_.data(), counts[column]}, nullptr);
      return;
    }
    const Span<uint32_t> keys{keys_.data() + offsets[column], counts[column]};
    uint32_t* weights = weighted ? weights_.data() + offsets[column] : nullptr;
    sorters[thread].sort(keys, weights);
    runs[run] = SortedRun(keys, weights);
  });
  return columns_.emplace(std::move(runs), std::move(first_runs), executor);
}

}  // namespace kindling
