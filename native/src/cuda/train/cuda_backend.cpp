#include "cuda/cuda.h"
#include "cuda/train/gradients.h"
#include "cuda/train/quantisation.h"
#include "cuda/train/split_finder.h"

namespace kindling::cuda {
namespace {

DeviceMatrix bin(const TrainingData& data, Stream& stream, Executor& executor) {
  StreamPair chunk_streams(stream.device());
  const bool sparse =
      RowFeed::suits_sparse_form(data.cuts.entries_per_row(), data.source.columns());
  const RowFeed feed(data.source, sparse, {stream, chunk_streams, executor});
  Layout layout(data.cuts, feed, stream.device());
  layout.add_columns();
  return {std::move(layout), data.cuts, feed, stream};
}

// Everything is queued on one stream. A tree waits for it twice, for its scale and its totals, and
// then once a level.
class CudaBackend final : public Backend {
 public:
  CudaBackend(const Device& device, const TrainingData& data, const BackendShape& shape,
              const Context& context)
      : targets_(data.targets),
        shape_(shape),
        context_(context),
        stream_(device),
        matrix_(bin(data, stream_, context.executor)),
        margins_(targets_.rows * shape.outputs),
        gradients_(margins_.size()),
        hessians_(margins_.size()),
        terms_(targets_.rows * shape.leaf_size * QuantisedRows::planes_per_output),
        differentiator_(targets_, stream_),
        partition_(matrix_, stream_),
        finder_(matrix_, data.options, shape.leaf_size, stream_),
        histograms_(matrix_, shape.leaf_size,
                    Histograms::useful_capacity(shape, data.cuts.slot_count()), stream_) {}

  void set_margins(std::vector<float> margins) override {
    const DeviceScope scope(stream_.device());
    stream_.await_peers();  // whatever follows a failed round starts here
    stream_.upload(margins.data(), margins_.size(), margins_.data());
    stream_.wait();
  }

  Planes<const float> margins() override {
    const DeviceScope scope(stream_.device());
    host_margins_.reserve(margins_.size());
    stream_.download(margins_.data(), margins_.size(), host_margins_.data());
    stream_.wait();
    return planes(host_margins_.data());
  }

  void compute_gradients(const Objective& objective, RandomKey random) override {
    const DeviceScope scope(stream_.device());
    if (const RowLoss* loss = objective.row_loss()) {
      return differentiator_.run(*loss, planes(margins_.data()), planes(gradients_.data()),
                                 planes(hessians_.data()));
    }
    // The wait in margins() also ends the last round's copies from this memory.
    const Planes<const float> current = margins();
    host_derivatives_.reserve(2 * current.size());
    const Planes<float> gradients = planes(host_derivatives_.data());
    const Planes<float> hessians = planes(host_derivatives_.data() + current.size());
    objective.compute_gradients({targets_, current, gradients, hessians, random, shape_.first_row},
                                context_);
    upload_derivatives(gradients, hessians);
  }

  void set_gradients(Planes<const float> gradients, Planes<const float> hessians) override {
    const DeviceScope scope(stream_.device());
    upload_derivatives(gradients, hessians);
    stream_.wait();
  }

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

  Span<const float> look_up(const Leaves& leaves, Span<const float> values) override {
    const DeviceScope scope(stream_.device());
    const int64_t rows = targets_.rows;
    looked_up_.reserve(rows);
    host_looked_up_.reserve(rows);
    stream_.fill_bytes(looked_up_.data(), rows, 0);
    partition_.add_leaves(leaves, values, planes(looked_up_.data(), {0, 1}));
    stream_.download(looked_up_.data(), rows, host_looked_up_.data());
    stream_.wait();
    return {host_looked_up_.data(), rows};
  }

  void finish_tree(const Leaves& leaves, Span<const float> leaf_values) override {
    const DeviceScope scope(stream_.device());
    partition_.add_leaves(leaves, leaf_values, planes(margins_.data(), outputs_));
  }

 private:
  Planes<float> planes(float* all, OutputRange outputs) const {
    return {all + outputs.first * targets_.rows, targets_.rows, outputs.count};
  }
  Planes<float> planes(float* all) const { return planes(all, {0, shape_.outputs}); }

  FloatGradients gradients_of(OutputRange outputs, const RowSampling& sampling) const {
    return {planes(gradients_.data(), outputs), planes(hessians_.data(), outputs).data, sampling,
            shape_.first_row};
  }

  void upload_derivatives(Planes<const float> gradients, Planes<const float> hessians) {
    stream_.upload(gradients.data, gradients.size(), gradients_.data());
    stream_.upload(hessians.data, hessians.size(), hessians_.data());
  }

  const Targets& targets_;
  BackendShape shape_;
  const Context& context_;
  Stream stream_;
  DeviceMatrix matrix_;
  DeviceArray<float> margins_;
  DeviceArray<float> gradients_;
  DeviceArray<float> hessians_;
  DeviceArray<int64_t> terms_;
  DeviceArray<float> looked_up_;
  PinnedArray<float> host_looked_up_;
  PinnedArray<float> host_margins_;
  PinnedArray<float> host_derivatives_;
  LossDifferentiator differentiator_;
  RowPartition partition_;
  SplitFinder finder_;

  // Of the tree that is growing.
  OutputRange outputs_{};
  RowSampling sampling_;
  QuantisedRows quantised_{};
  std::vector<SplitQuery> queries_;

  Histograms histograms_;  // last, so that its NCCL aborts before any memory is freed
};

}  // namespace

std::unique_ptr<Backend> make_backend(int32_t ordinal, const TrainingData& data,
                                      const BackendShape& shape, const Context& context) {
  const Device device = open_device(ordinal);
  const DeviceScope scope(device);
  return std::make_unique<CudaBackend>(device, data, shape, context);
}

}  // namespace kindling::cuda
