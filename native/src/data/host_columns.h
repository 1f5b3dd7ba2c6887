#pragma once

#include "common/executor.h"
#include "data/sorted_columns.h"

namespace kindling {

// Ascending sort keys in the host's memory, each with an integer weight.
class SortedRun {
 public:
  SortedRun() = default;

  // Sorts the arrays in place and borrows them. Null weights are all one.
  SortedRun(Span<uint32_t> keys, uint32_t* weights);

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

// A column may be in several runs, which threads can sort side by side.
class HostColumns final : public SortedColumns {
 public:
  // Column c has the runs from c * runs_per_column on.
  HostColumns(std::vector<SortedRun> runs, int64_t runs_per_column, Executor& executor)
      : runs_(std::move(runs)), runs_per_column_(runs_per_column), executor_(executor) {}

  KeyLists distinct_keys(int64_t first, Span<const int64_t> limits) const override;
  RankLists weights_below(int64_t first, const KeyLists& keys, bool weighted) const override;
  KeyLists keys_at(int64_t first, const RankLists& ranks, bool weighted) const override;

 private:
  Span<const SortedRun> runs_of(int64_t column) const {
    return {runs_.data() + column * runs_per_column_, runs_per_column_};
  }
  int64_t weight_below(int64_t column, uint32_t key, bool weighted) const;
  uint32_t key_at(int64_t column, int64_t rank, bool weighted) const;

  std::vector<SortedRun> runs_;
  int64_t runs_per_column_;
  Executor& executor_;
};

}  // namespace kindling
