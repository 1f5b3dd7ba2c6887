#include "cpu/train/cpu_backend.h"

#include <optional>

#include "cpu/train/block_split_finder.h"
#include "cpu/train/split_finder.h"
#include "tree/histogram_buffers.h"

namespace kindling {
namespace {

class CpuBackend final : public Backend {
 public:
  CpuBackend(std::shared_ptr<const BinnedMatrix> matrix, std::unique_ptr<Margins> margins,
             Planes<float> margin_planes, const Targets& targets, const BackendShape& shape,
             const Context& context)
      : matrix_(std::move(matrix)),
        margins_(std::move(margins)),
        margin_planes_(margin_planes),
        targets_(targets),
        shape_(shape),
        context_(context),
        gradients_(targets.rows * shape.outputs),
        hessians_(targets.rows * shape.outputs),
        shards_(targets.rows, context.executor.thread_count(), shape.max_leaves),
        partition_(*matrix_, shards_, context),
        tree_gradients_(shards_, shape.first_row, context),
        finder_(*matrix_, partition_, tree_gradients_, shape.leaf_size, context) {
    if (BlockSplitFinder::suits(*matrix_, targets.rows, shape.leaf_size, context)) {
      block_finder_.emplace(*matrix_, partition_, tree_gradients_, shape.leaf_size, context);
    }
  }

  Margins& margins() override { return *margins_; }

  void compute_gradients(const Objective& objective, RandomKey random) override {
    objective.compute_gradients({targets_, margin_planes_, planes(gradients_, all_outputs()),
                                 planes(hessians_, all_outputs()), random, shape_.first_row},
                                context_);
  }

  void set_gradients(Planes<const float> gradients, Planes<const float> hessians) override {
    std::copy_n(gradients.data, gradients.size(), gradients_.data());
    std::copy_n(hessians.data, hessians.size(), hessians_.data());
  }

  void count_importances(OutputRange outputs, Span<int64_t> counts) override {
    tree_gradients_.count_importances(gradients_of(outputs), counts);
  }

  ExponentHistogram start_tree(OutputRange outputs, const RowSampling& sampling) override {
    outputs_ = outputs;
    return tree_gradients_.sample(gradients_of(outputs), sampling, partition_);
  }

  void quantise(const GradientScale& scale, Span<GradientSum> totals) override {
    tree_gradients_.quantise(scale, totals);
  }

  int32_t histogram_capacity() const override {
    return affordable_histograms(finder_.histogram_size());
  }

  void find_splits(Span<const HistogramTask> tasks, const SplitRules& rules) override {
    block_finder_ ? block_finder_->find(tasks, rules) : finder_.find(tasks, rules);
  }

  void partition(Span<NodeSplit> splits) override {
    partition_.split(splits);
    std::vector<int64_t> left_excess;
    for (const NodeSplit& split : splits) {
      left_excess.push_back(partition_.sampled_count(split.left_child) -
                            partition_.sampled_count(split.left_child + 1));
    }
    context_.communicator.allreduce(left_excess, Reduction::sum);
    for (int64_t index = 0; index < splits.size(); ++index) {
      splits[index].left_is_smaller = left_excess[index] <= 0;
    }
  }

  void find_residuals() override {
    residuals_.ensure(margin_planes_.size());
    kindling::find_residuals(targets_, margin_planes_, planes(residuals_, all_outputs()),
                             context_.executor);
  }

  void group_rows(const Leaves& leaves, Span<const float> groups) override {
    row_groups_.assign(targets_.rows, 0);
    partition_.add_leaf_values(leaves, groups, planes(row_groups_, {0, 1}));
  }

  std::vector<int64_t> reduce_residuals(int32_t output, const ResidualPass& pass,
                                        GroupedResiduals::Keys keys) override {
    return kindling::reduce_residuals(pass, keys, planes(residuals_, all_outputs())[output],
                                      row_groups_, targets_, context_.executor);
  }

  void finish_tree(const Leaves& leaves, Span<const float> leaf_values) override {
    partition_.add_leaf_values(leaves, leaf_values,
                               {margin_planes_[outputs_.first], targets_.rows, outputs_.count});
  }

 private:
  OutputRange all_outputs() const { return {0, shape_.outputs}; }

  template <typename Array>
  Planes<float> planes(Array& array, OutputRange outputs) const {
    return {array.data() + outputs.first * targets_.rows, targets_.rows, outputs.count};
  }

  GradientPlanes gradients_of(OutputRange outputs) {
    return {planes(gradients_, outputs), planes(hessians_, outputs)};
  }

  std::shared_ptr<const BinnedMatrix> matrix_;
  std::unique_ptr<Margins> margins_;
  Planes<float> margin_planes_;
  const Targets& targets_;
  BackendShape shape_;
  const Context& context_;
  Buffer<float> residuals_;
  std::vector<float> row_groups_;
  Buffer<float> gradients_;
  Buffer<float> hessians_;
  OutputRange outputs_{};  // of the tree that is growing
  Shards shards_;
  RowPartition partition_;
  TreeGradients tree_gradients_;
  SplitFinder finder_;
  std::optional<BlockSplitFinder> block_finder_;  // takes its place
};

}  // namespace

std::unique_ptr<Backend> make_cpu_backend(std::shared_ptr<const BinnedMatrix> matrix,
                                          std::unique_ptr<Margins> margins, Planes<float> planes,
                                          const Targets& targets, const BackendShape& shape,
                                          const Context& context) {
  return std::make_unique<CpuBackend>(std::move(matrix), std::move(margins), planes, targets, shape,
                                      context);
}

}  // namespace kindling
