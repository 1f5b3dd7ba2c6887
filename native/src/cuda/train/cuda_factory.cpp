// Takes a job's data to the device, and shares out the device's memory.
#include <numeric>

#include "cuda/cuda.h"
#include "cuda/data/device_columns.h"
#include "cuda/runtime/evictable.h"
#include "cuda/train/cuda_backend.h"
#include "cuda/train/footprint.h"

namespace kindling::cuda {
namespace {

// Takes the training rows from floats to codes. If the floats fit, they cross to the device once,
// for the cuts and the binning alike.
class TableLoader final : public ColumnSorter {
 public:
  TableLoader(const TrainingJob& job, const Conveyor& conveyor, int32_t workers)
      : job_(job), conveyor_(conveyor), stream_(conveyor.stream), workers_(workers) {}

  int64_t plan(Span<const int64_t> counts, Span<const uint8_t>) override {
    const Targets& targets = job_.training.targets();
    const int64_t entries = std::accumulate(counts.begin(), counts.end(), int64_t{0});
    open_feed(static_cast<double>(entries) /
              static_cast<double>(std::max<int64_t>(targets.weighted_rows(), 1)));
    refuse_if_hopeless();

    // The codes take at most three times the floats, and a column must be sorted whole.
    const int64_t value_bytes = DeviceColumns::bytes_per_value(targets);
    if (4 * feed_->bytes() + targets.rows * value_bytes <= free_device_bytes()) feed_->keep();
    columns_ = std::make_unique<DeviceColumns>(*feed_, targets, stream_);

    // A pass over kept floats costs little, so their groups need not be large.
    const int64_t most_values = int64_t{1} << (feed_->is_kept() ? 26 : 30);
    return std::min(free_device_bytes() / 2 / value_bytes, most_values);
  }

  const SortedColumns& sort(int32_t first_feature, Span<const int64_t> counts,
                            double weight_scale) override {
    columns_->sort(first_feature, counts, weight_scale);
    return *columns_;
  }

  void finish_sorting() {
    columns_.reset();
    stream_.shrink_scratch();
  }

  std::shared_ptr<const DeviceMatrix> bin(const Cuts& cuts) {
    if (!feed_) open_feed(cuts.entries_per_row());
    Layout layout(cuts, *feed_, stream_.device());
    if (layout.column_bytes() <= spare_bytes(layout.bytes(), cuts) / 2) layout.add_columns();
    auto matrix = std::make_shared<const DeviceMatrix>(std::move(layout), cuts, *feed_, stream_);
    feed_.reset();
    return matrix;
  }

  bool can_train_as_binned(const Cuts& cuts) const {
    return Footprint::of(job_, 0, &cuts).total() <= bytes_for_training();
  }

  // What training would leave, if the codes were yet to take so much. It fails if nothing.
  int64_t spare_bytes(int64_t code_bytes, const Cuts& cuts) const {
    const int64_t free = bytes_for_training();
    const Footprint needed = Footprint::of(job_, code_bytes, &cuts);
    if (needed.total() > free) needed.refuse(stream_.device(), free, workers_);
    return free - needed.total();
  }

 private:
  // The scratch memory is part of a Footprint, and the floats will be freed.
  int64_t bytes_for_training() const {
    return free_device_bytes() + stream_.scratch_bytes() + conveyor_.chunk_streams.scratch_bytes() +
           (feed_ && feed_->is_kept() ? feed_->bytes() : 0);
  }

  void open_feed(double entries_per_row) {
    const Source& source = job_.training.source();
    const bool sparse = RowFeed::suits_sparse_form(entries_per_row, source.columns());
    feed_ = std::make_unique<RowFeed>(source, sparse, conveyor_);
  }

  // Before any time goes on the cuts: the rows alone would not fit, even at their fewest bytes.
  void refuse_if_hopeless() const {
    const Footprint needed = Footprint::of(job_, Layout::fewest_bytes(*feed_), nullptr);
    const int64_t free = bytes_for_training();
    if (needed.for_rows > free) needed.refuse(stream_.device(), free, workers_);
  }

  TrainingJob job_;
  Conveyor conveyor_;
  Stream& stream_;
  int32_t workers_;
  std::unique_ptr<RowFeed> feed_;
  std::unique_ptr<DeviceColumns> columns_;
};

class CudaBackendFactory final : public BackendFactory {
 public:
  CudaBackendFactory(const Device& device, const Context& context,
                     std::unique_ptr<BackendFactory> host)
      : context_(context), host_(std::move(host)), stream_(device), chunk_streams_(device) {}

  CutsAndSummary find_cuts(const TrainingJob& job) override {
    const DeviceScope scope(stream_.device());
    const Input& input = job.training;
    loader_ = std::make_unique<TableLoader>(job, conveyor(), context_.communicator.size());
    CutsAndSummary found = input.dataset().cuts_and_summary(input.source(), job.options.max_bin,
                                                            context_, loader_.get());
    loader_->finish_sorting();
    return found;
  }

  std::unique_ptr<Backend> make_backend(const TrainingJob& job,
                                        const std::shared_ptr<const Cuts>& cuts) override {
    const DeviceScope scope(stream_.device());
    std::shared_ptr<const DeviceMatrix> matrix = find_matrix(job.training.dataset(), cuts);
    const Targets& targets = job.training.targets();
    spare_bytes_ = loader_->spare_bytes(0, *cuts) +  // the training margins will take their own
                   targets.rows * DeviceMargins::row_bytes(targets, job.shape.outputs);
    loader_.reset();
    sparse_ = matrix->layout().sparse;
    const FeedPlan plan{conveyor(), sparse_, job.drops_trees, spare_bytes_};
    return make_cuda_backend(job, std::move(matrix), plan, context_);
  }

  std::unique_ptr<Margins> make_margins(const Input& input, int32_t outputs,
                                        const std::shared_ptr<const Cuts>& cuts) override {
    const DeviceScope scope(stream_.device());
    stream_.await_peers();
    const Targets& targets = input.targets();
    if (targets.rows * DeviceMargins::row_bytes(targets, outputs) > spare_bytes_ / 2) {
      return host_->make_margins(input, outputs, cuts);
    }
    return std::make_unique<DeviceMargins>(
        input, outputs, FeedPlan{conveyor(), sparse_, true, spare_bytes_}, context_);
  }

 private:
  // The data set keeps the codes, unless other workers' rows have a say in the cuts.
  std::shared_ptr<const DeviceMatrix> find_matrix(Dataset& dataset,
                                                  const std::shared_ptr<const Cuts>& cuts) {
    if (context_.communicator.size() > 1) return loader_->bin(*cuts);
    const int32_t ordinal = stream_.device().ordinal;
    const std::shared_ptr<Evictable> kept =
        dataset.binned_for({KINDLING_DEVICE_KIND_CUDA, ordinal}, cuts,
                           [&] { return std::make_shared<Evictable>(ordinal); });
    auto matrix = std::static_pointer_cast<const DeviceMatrix>(kept->get());
    if (matrix && loader_->can_train_as_binned(*cuts)) return matrix;

    // The kept one may have a copy by column, for which this job has no room.
    matrix.reset();
    kept->set(nullptr, 0);
    matrix = loader_->bin(*cuts);
    kept->set(matrix, matrix->layout().bytes());
    return matrix;
  }

  Conveyor conveyor() { return {stream_, chunk_streams_, context_.executor}; }

  const Context& context_;
  std::unique_ptr<BackendFactory> host_;
  Stream stream_;
  StreamPair chunk_streams_;
  std::unique_ptr<TableLoader> loader_;
  bool sparse_ = false;  // validation rows take the form of the training rows
  int64_t spare_bytes_ = 0;
};

}  // namespace

std::unique_ptr<BackendFactory> make_backend_factory(int32_t ordinal, const Context& context,
                                                     std::unique_ptr<BackendFactory> host) {
  const Device device = open_device(ordinal);
  const DeviceScope scope(device);
  return std::make_unique<CudaBackendFactory>(device, context, std::move(host));
}

}  // namespace kindling::cuda
