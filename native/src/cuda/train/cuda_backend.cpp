#include "cuda/train/cuda_backend.h"

#include "cuda/train/device_residuals.h"
#include "cuda/train/gradients.h"
#include "cuda/train/quantisation.h"
#include "cuda/train/split_finder.h"

namespace kindling::cuda {
namespace {

// Everything is queued on one stream. A tree waits for it twice, for its scale and its totals, and
// then once a level.
class CudaBackend final : public Backend, TreeBackend {
 public:
  CudaBackend(const TrainingJob& job, std::shared_ptr<const DeviceMatrix> matrix,
              const FeedPlan& plan, const Context& context)
      : targets_(job.training.targets()),
        shape_(job.shape),
        context_(context),
        stream_(plan.conveyor.stream),
        matrix_(std::move(matrix)),
        margins_(job.training, shape_.outputs, plan, context),
        has_long_queries_(context.communicator.reduce(margins_.targets().has_long_queries(),
                                                      Reduction::maximum) != 0),
        gradients_(margins_.planes().size()),
        hessians_(gradients_.size()),
        terms_(targets_.rows * shape_.leaf_size * QuantisedRows::planes_per_output),
        partition_(*matrix_, stream_),
        finder_(*matrix_, job.options, shape_.leaf_size, stream_),
        histograms_(*matrix_, shape_.leaf_size,
                    Histograms::useful_capacity(shape_, matrix_->layout().slot_count), stream_) {}

  Margins& margins() override { return margins_; }

  void compute_gradients(const Objective& objective, RandomKey random) override {
    const DeviceScope scope(stream_.device());
    const DerivativePlanes all{margins_.planes(), gradients_.data(), hessians_.data()};
    if (const RowLoss* loss = objective.row_loss()) {
      differentiate_rows(stream_, *loss, margins_.targets(), all);
    } else if (const Ranking* ranking = objective.ranking();
               ranking != nullptr && !has_long_queries_) {
      if (!weight_normalizer_) {
        const auto queries = find_queries(targets_, context_.communicator, ranking->name);
        weight_normalizer_ = weight_normalizer(queries, context_);
      }
      differentiate_queries(
          stream_, *ranking, margins_.targets(), all,
          {*weight_normalizer_, random.with(RandomUse::ranking_pairs), shape_.first_row});
    } else {
      differentiate_on_host(objective, random);
    }
  }

  void set_gradients(Planes<const float> gradients, Planes<const float> hessians) override {
    const DeviceScope scope(stream_.device());
    upload_derivatives(gradients, hessians);
    stream_.wait();
  }

  std::vector<TreeBackend*> tree_backends() override { return {this}; }

  void count_importances(OutputRange outputs, Span<int64_t> counts) override {
    const DeviceScope scope(stream_.device());
    cuda::count_importances(stream_, gradients_of(outputs, {}), counts);
  }

  ExponentHistogram start_tree(OutputRange outputs, const RowSampling& sampling) override {
    const DeviceScope scope(stream_.device());
    outputs_ = outputs;
    sampling_ = sampling;
    partition_.reset();
    return count_exponents(stream_, gradients_of(outputs, sampling));
  }

  void quantise(const GradientScale& scale, Span<GradientSum> totals) override {
    const DeviceScope scope(stream_.device());
    quantised_ = {terms_.data(), targets_.rows, scale.narrow};
    cuda::quantise(stream_, gradients_of(outputs_, sampling_), scale, quantised_, totals);
  }

  int32_t histogram_capacity() const override { return histograms_.capacity(); }

  void find_splits(Span<const HistogramTask> tasks, const SplitRules& rules) override {
    const DeviceScope scope(stream_.device());
    histograms_.fill(tasks, partition_, quantised_, context_.communicator);
    queries_.clear();
    for (const HistogramTask& task : tasks) {
      queries_.push_back(task.built);
      if (task.has_sibling) queries_.push_back(task.sibling);
    }
    finder_.find(queries_, histograms_, rules);
  }

  // The guess at the smaller child stands, since to correct it would take a wait.
  void partition(Span<NodeSplit> splits) override {
    const DeviceScope scope(stream_.device());
    partition_.split(splits);
  }

  void find_residuals() override {
    const DeviceScope scope(stream_.device());
    residuals_.reserve(gradients_.size());
    cuda::find_residuals(stream_, margins_.targets(), targets_.label_width, margins_.planes(),
                         residuals_.data());
  }

  void group_rows(const Leaves& leaves, Span<const float> groups) override {
    const DeviceScope scope(stream_.device());
    row_groups_.reserve(targets_.rows);
    stream_.fill_bytes(row_groups_.data(), targets_.rows, 0);
    partition_.add_leaves(leaves, groups, planes(row_groups_.data(), {0, 1}));
  }

  std::vector<int64_t> reduce_residuals(int32_t output, const ResidualPass& pass,
                                        GroupedResiduals::Keys keys) override {
    const DeviceScope scope(stream_.device());
    return cuda::reduce_residuals(stream_, pass, keys, planes(residuals_.data(), {output, 1}).data,
                                  row_groups_.data(), margins_.targets());
  }

  void finish_tree(const Leaves& leaves, Span<const float> leaf_values) override {
    const DeviceScope scope(stream_.device());
    partition_.add_leaves(leaves, leaf_values, planes(margins_.planes().data, outputs_));
  }

 private:
  Planes<float> planes(float* all, OutputRange outputs) const {
    return {all + outputs.first * targets_.rows, targets_.rows, outputs.count};
  }

  FloatGradients gradients_of(OutputRange outputs, const RowSampling& sampling) const {
    return {planes(gradients_.data(), outputs), planes(hessians_.data(), outputs).data, sampling,
            shape_.first_row};
  }

  // The wait for the margins also ends the last round's copies from this memory.
  void differentiate_on_host(const Objective& objective, RandomKey random) {
    const Planes<const float> current = margins_.scorer().on_host();
    host_derivatives_.reserve(2 * current.size());
    const Planes<float> gradients = planes(host_derivatives_.data(), {0, shape_.outputs});
    const Planes<float> hessians =
        planes(host_derivatives_.data(), {shape_.outputs, shape_.outputs});
    objective.compute_gradients({targets_, current, gradients, hessians, random, shape_.first_row},
                                context_);
    upload_derivatives(gradients, hessians);
  }

  void upload_derivatives(Planes<const float> gradients, Planes<const float> hessians) {
    stream_.upload(gradients.data, gradients.size(), gradients_.data());
    stream_.upload(hessians.data, hessians.size(), hessians_.data());
  }

  const Targets& targets_;
  BackendShape shape_;
  const Context& context_;
  Stream& stream_;
  std::shared_ptr<const DeviceMatrix> matrix_;
  DeviceMargins margins_;
  bool has_long_queries_;  // on any worker
  DeviceArray<float> gradients_;
  DeviceArray<float> hessians_;
  DeviceArray<int64_t> terms_;
  RowPartition partition_;
  SplitFinder finder_;

  // Each for only some objectives.
  std::optional<float> weight_normalizer_;
  DeviceArray<float> residuals_;
  DeviceArray<float> row_groups_;
  PinnedArray<float> host_derivatives_;

  // Of the tree that is growing.
  OutputRange outputs_{};
  RowSampling sampling_;
  QuantisedRows quantised_{};
  std::vector<SplitQuery> queries_;

  Histograms histograms_;  // last, so that its NCCL aborts before any memory is freed
};

}  // namespace

std::unique_ptr<Backend> make_cuda_backend(const TrainingJob& job,
                                           std::shared_ptr<const DeviceMatrix> matrix,
                                           const FeedPlan& plan, const Context& context) {
  return std::make_unique<CudaBackend>(job, std::move(matrix), plan, context);
}

}  // namespace kindling::cuda
