#pragma once

#include <memory>
#include <vector>

#include "cpu/train/row_partition.h"
#include "cpu/train/tree_gradients.h"
#include "tree/split_search.h"

namespace kindling {

// Backend::find_splits for a table of few rows and many features, whose histogram would be larger
// than the table itself. It keeps no histogram. Each node is summed from its rows and searched a
// block of features at a time, in cache, which for so few rows costs less than a subtraction.
class BlockSplitFinder {
 public:
  // Workers exchange whole histograms, so this is only for one that is alone.
  static bool suits(const BinnedMatrix& matrix, int64_t rows, int32_t outputs,
                    const Context& context);

  BlockSplitFinder(const BinnedMatrix& matrix, const RowPartition& partition,
                   const TreeGradients& gradients, int32_t outputs, const Context& context);

  void find(Span<const HistogramTask> tasks, const SplitRules& rules);

 private:
  struct ThreadState {
    SplitSearch search;
    Buffer<GradientSum> sums;  // of one block
  };

  // A node's sampled rows, and for each output their gradients in that order.
  struct Node {
    const SplitQuery* query;
    std::vector<uint32_t> rows;
    std::vector<GradientSum> pairs;
  };

  Node gather(const SplitQuery& query) const;
  void search_block(const Node& node, int64_t block, const SplitRules& rules, int32_t thread,
                    Split& best);
  void sum_feature(int32_t feature, Span<const uint32_t> rows, const GradientSum* pairs,
                   GradientSum* bins) const;

  const BinnedMatrix& matrix_;
  const RowPartition& partition_;
  const TreeGradients& gradients_;
  int32_t outputs_;
  const Context& context_;
  std::vector<int32_t> block_starts_;  // features
  std::vector<std::unique_ptr<ThreadState>> thread_states_;
};

}  // namespace kindling
