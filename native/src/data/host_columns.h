#pragma once

#include "common/executor.h"
#include "data/sorted_columns.h"

namespace kindling {

// Ascending sort keys in the host's memory, each with an integer weight.
class SortedRun {
 public:
  SortedRun() = default;

  // Borrows the arrays. Null weights are all one.
  SortedRun(Span<const uint32_t> keys, const uint32_t* weights);

  int64_t weight_below(uint32_t key, bool weighted) const;
  uint32_t key_at(int64_t rank, bool weighted) const;

  // Appends the smallest `limit` distinct keys.
  void list_distinct_keys(int64_t limit, std::vector<uint32_t>& list) const;

 private:
  static constexpr int64_t checkpoint_spacing = 32;

  Span<const uint32_t> keys_;
  const uint32_t* weights_ = nullptr;
  std::vector<int64_t> checkpoints_;  // running sums of the weights
};

// A column may be in several runs, which threads can sort side by side, or in none.
class HostColumns final : public SortedColumns {
 public:
  // Column c has the runs from first_runs[c] up to first_runs[c + 1].
  HostColumns(std::vector<SortedRun> runs, std::vector<int32_t> first_runs, Executor& executor)
      : runs_(std::move(runs)), first_runs_(std::move(first_runs)), executor_(executor) {}

  KeyLists distinct_keys(ColumnList columns, Span<const int64_t> limits) const override;
  RankLists weights_below(ColumnList columns, const KeyLists& keys, bool weighted) const override;
  KeyLists keys_at(ColumnList columns, const RankLists& ranks, bool weighted) const override;

 private:
  Span<const SortedRun> runs_of(int64_t column) const {
    return {runs_.data() + first_runs_[column], first_runs_[column + 1] - first_runs_[column]};
  }
  int64_t weight_below(int64_t column, uint32_t key, bool weighted) const;
  uint32_t key_at(int64_t column, int64_t rank, bool weighted) const;

  std::vector<SortedRun> runs_;
  std::vector<int32_t> first_runs_;
  Executor& executor_;
};

}  // namespace kindling
