#pragma once

#include <vector>

#include "cpu/train/split_finder.h"

namespace kindling {

// What all the trees of a round read and write.
struct RoundState {
  Planes<float> margins;
  RoundGradients gradients;
  Buffer<float> residuals;  // as many as the margins, if leaves are refitted
};

// Grows one tree at a time, on the context's threads. It borrows all that it is given.
class CpuTreeBackend final : public TreeBackend {
 public:
  CpuTreeBackend(const BinnedMatrix& matrix, const HistogramLayout& layout, const Targets& targets,
                 const RoundState& round, const BackendShape& shape, const Context& context);

  void count_importances(OutputRange outputs, Span<int64_t> counts) override;
  ExponentHistogram start_tree(OutputRange outputs, const RowSampling& sampling) override;
  void quantise(const GradientScale& scale, Span<GradientSum> totals) override;
  int32_t histogram_capacity() const override;
  void find_splits(Span<const HistogramTask> tasks, const SplitRules& rules) override;
  void partition(Span<NodeSplit> splits) override;
  void group_rows(const Leaves& leaves, Span<const float> groups) override;
  std::vector<int64_t> reduce_residuals(int32_t output, const ResidualPass& pass,
                                        GroupedResiduals::Keys keys) override;
  void finish_tree(const Leaves& leaves, Span<const float> leaf_values) override;

 private:
  const Targets& targets_;
  const RoundState& round_;
  const Context& context_;
  OutputRange outputs_{};  // of the tree that is growing
  Shards shards_;
  RowPartition partition_;
  TreeGradients gradients_;
  SplitFinder finder_;
  std::vector<float> row_groups_;
};

}  // namespace kindling
