#include "cpu/train/cpu_tree_backend.h"

#include "tree/histogram_buffers.h"

namespace kindling {

CpuTreeBackend::CpuTreeBackend(const BinnedMatrix& matrix, const HistogramLayout& layout,
                               const Targets& targets, const RoundState& round,
                               const BackendShape& shape, const Context& context)
    : targets_(targets),
      round_(round),
      context_(context),
      shards_(targets.rows, context.executor.thread_count(), shape.max_leaves),
      partition_(matrix, shards_, context),
      gradients_(round.gradients, shards_, shape.first_row, context),
      finder_(matrix, layout, partition_, gradients_, context) {}

void CpuTreeBackend::count_importances(OutputRange outputs, Span<int64_t> counts) {
  gradients_.count_importances(outputs, counts);
}

ExponentHistogram CpuTreeBackend::start_tree(OutputRange outputs, const RowSampling& sampling) {
  outputs_ = outputs;
  return gradients_.sample(outputs, sampling, partition_);
}

void CpuTreeBackend::quantise(const GradientScale& scale, Span<GradientSum> totals) {
  gradients_.quantise(scale, totals);
}

int32_t CpuTreeBackend::histogram_capacity() const {
  return affordable_histograms(finder_.histogram_size());
}

void CpuTreeBackend::find_splits(Span<const HistogramTask> tasks, const SplitRules& rules) {
  finder_.find(tasks, rules);
}

void CpuTreeBackend::partition(Span<NodeSplit> splits) {
  partition_.split(splits);
  std::vector<int64_t> left_excess;
  left_excess.reserve(splits.size());
  for (const NodeSplit& split : splits) {
    left_excess.push_back(partition_.sampled_count(split.left_child) -
                          partition_.sampled_count(split.left_child + 1));
  }
  context_.communicator.allreduce(left_excess, Reduction::sum);
  for (int64_t index = 0; index < splits.size(); ++index) {
    splits[index].left_is_smaller = left_excess[index] <= 0;
  }
}

void CpuTreeBackend::group_rows(const Leaves& leaves, Span<const float> groups) {
  row_groups_.assign(targets_.rows, 0);
  partition_.add_leaf_values(leaves, groups, {row_groups_.data(), targets_.rows, 1});
}

std::vector<int64_t> CpuTreeBackend::reduce_residuals(int32_t output, const ResidualPass& pass,
                                                      GroupedResiduals::Keys keys) {
  const float* residuals = round_.residuals.data() + output * targets_.rows;
  return kindling::reduce_residuals(pass, keys, residuals, row_groups_, targets_,
                                    context_.executor);
}

void CpuTreeBackend::finish_tree(const Leaves& leaves, Span<const float> leaf_values) {
  partition_.add_leaf_values(leaves, leaf_values,
                             {round_.margins[outputs_.first], targets_.rows, outputs_.count});
}

}  // namespace kindling
