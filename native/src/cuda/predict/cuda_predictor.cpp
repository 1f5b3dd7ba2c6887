#include <mutex>
#include <utility>

#include "common/lazy.h"
#include "common/thread_pool.h"
#include "cuda/cuda.h"
#include "cuda/data/row_feed.h"
#include "cuda/predict/device_explainer.h"

namespace kindling::cuda {
namespace {

// A thread copies at least this many numbers at a time, and is worth starting for a few such.
constexpr int64_t block_numbers = 1 << 14;

// One call's rows, on their way through the device. While it works on one chunk, the host's threads
// stage the next and deliver the last.
class Pipeline {
 public:
  // `explainer` is null unless the request explains.
  Pipeline(const Request& request, const Model& model, const DeviceForestView& trees,
           const DeviceExplainer* explainer)
      : request_(request),
        batch_(request.batch()),
        model_(model),
        trees_(trees),
        explainer_(explainer),
        computed_width_(request.kind() == KINDLING_PREDICTION_KIND_VALUE ? model.output_count()
                                                                         : request.width()),
        pool_(useful_threads()) {}

  void run(StreamPair& streams) {
    const std::vector<int64_t> offsets = sparse_offsets();
    const BatchSender sender(batch_, offsets.empty() ? nullptr : offsets.data(), pool_);
    const int64_t cells =
        chunk_cells_for(offsets.empty() ? batch_.rows() * batch_.columns() : offsets.back());
    const int64_t widest = std::max<int64_t>(computed_width_, model_.output_count());
    int64_t most_rows = divide_up(chunk_cells_for(batch_.rows() * widest), widest);
    if (explainer_ != nullptr) most_rows = std::min(most_rows, explainer_->most_chunk_rows());

    std::array<Arriving, 2> arriving;
    int64_t begin = 0;
    for (int64_t turn = 0; begin < batch_.rows() || arriving[0].rows + arriving[1].rows > 0;
         ++turn) {
      Stream& stream = streams.next();
      deliver(std::exchange(arriving[turn % 2], {}));
      if (begin == batch_.rows()) continue;
      const int64_t end = std::min(sender.end_of_chunk(begin, cells), begin + most_rows);
      arriving[turn % 2] = {begin, end - begin,
                            compute(stream, sender.send(stream, begin, end), begin)};
      begin = end;
    }
  }

 private:
  // A chunk's results, on their way to pinned memory.
  struct Arriving {
    int64_t first_row = 0;
    int64_t rows = 0;
    const float* numbers = nullptr;
  };

  int32_t useful_threads() const {
    const int64_t read =
        batch_.is_sparse() ? batch_.entry_count() : batch_.rows() * batch_.columns();
    const int64_t useful = (read + batch_.rows() * request_.width()) / (16 * block_numbers);
    return static_cast<int32_t>(
        std::clamp<int64_t>(useful, 1, std::min(request_.threads(), ThreadPool::max_threads)));
  }

  // Empty if the rows go in the dense form.
  std::vector<int64_t> sparse_offsets() {
    if (!batch_.is_sparse() || batch_.rows() == 0) return {};
    const double entries_per_row =
        static_cast<double>(batch_.entry_count()) / static_cast<double>(batch_.rows());
    if (!RowFeed::suits_sparse_form(entries_per_row, batch_.columns())) return {};
    std::vector<int64_t> offsets{0};
    append_offsets(batch_, pool_, offsets);
    return offsets;
  }

  // Gives the pinned memory where the results will arrive.
  const float* compute(Stream& stream, const RowsView& rows, int64_t first_row) const {
    const int32_t outputs = model_.output_count();
    const int64_t count = rows.rows * computed_width_;
    auto* numbers = stream.scratch<float>(count);
    if (request_.kind() == KINDLING_PREDICTION_KIND_LEAF) {
      find_leaves(stream, trees_, request_.trees(), rows, numbers);
      return stream.receive(numbers, count).data();
    }

    const int64_t stride = request_.base_margin_stride();
    const Span<const float> given(request_.base_margins(first_row),
                                  (rows.rows - 1) * stride + outputs);
    const RowOutputs base{stream.send_to_scratch(given), stride, 1};
    if (explainer_ != nullptr) {
      stream.fill_bytes(numbers, count, 0);
      explainer_->explain(stream, request_.trees(), rows, base, numbers);
      return stream.receive(numbers, count).data();
    }
    const RowOutputs margins{numbers, outputs, 1};
    add_trees(stream, trees_, request_.trees(), rows, base, margins);
    const Transform transform = model_.objective().transform();
    if (request_.kind() == KINDLING_PREDICTION_KIND_VALUE && transform != Transform::identity) {
      transform_margins(stream, transform, rows.rows, outputs, margins, margins);
    }
    return stream.receive(numbers, count).data();
  }

  void deliver(const Arriving& arrived) {
    float* output = request_.output(arrived.first_row);
    if (computed_width_ != request_.width()) {  // each row's class is its first number
      for (int64_t row = 0; row < arrived.rows; ++row)
        output[row] = arrived.numbers[row * computed_width_];
      return;
    }
    pool_.run_blocks(arrived.rows * computed_width_, block_numbers,
                     [&](int64_t begin, int64_t end, int32_t) {
                       std::copy(arrived.numbers + begin, arrived.numbers + end, output + begin);
                     });
  }

  const Request& request_;
  const Batch& batch_;
  const Model& model_;
  DeviceForestView trees_;
  const DeviceExplainer* explainer_;
  int64_t computed_width_;
  ThreadPool pool_;
};

class CudaPredictor final : public Predictor {
 public:
  CudaPredictor(Device device, const Model& model)
      : device_(std::move(device)),
        model_(model),
        forest_(model.tree_pointers(), model.feature_count(), model.output_count()) {}

  // Each call has streams of its own, so any number of threads may predict at once.
  void predict(const Request& request) const override {
    const DeviceScope scope(device_);
    std::unique_ptr<StreamPair> streams = borrow_streams();
    Stream* stream = &streams->next();
    const DeviceForest& trees = device_forest_.get(forest_, stream);
    Pipeline(request, model_, trees.view, explainer_for(request, trees, stream)).run(*streams);

    // Not after a failure, which may leave work queued.
    const std::lock_guard<std::mutex> lock(mutex_);
    idle_streams_.push_back(std::move(streams));
  }

 private:
  std::unique_ptr<StreamPair> borrow_streams() const {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (idle_streams_.empty()) return std::make_unique<StreamPair>(device_);
    std::unique_ptr<StreamPair> streams = std::move(idle_streams_.back());
    idle_streams_.pop_back();
    return streams;
  }

  const DeviceExplainer* explainer_for(const Request& request, const DeviceForest& trees,
                                       Stream* stream) const {
    if (!request.explains()) return nullptr;
    const DeviceShapForest& shap = device_shap_.get(forest_, model_.trees(), stream);
    shap.host.check(request.trees());
    const bool interactions = request.kind() == KINDLING_PREDICTION_KIND_INTERACTIONS;
    return &explainers_[interactions ? 1 : 0].get(forest_, trees, shap, interactions, stream);
  }

  Device device_;
  const Model& model_;
  Forest forest_;
  Lazy<DeviceForest> device_forest_;
  Lazy<DeviceShapForest> device_shap_;
  std::array<Lazy<DeviceExplainer>, 2> explainers_;

  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<StreamPair>> idle_streams_;
};

}  // namespace

std::unique_ptr<const Predictor> make_predictor(int32_t ordinal, const Model& model) {
  return std::make_unique<CudaPredictor>(open_device(ordinal), model);
}

}  // namespace kindling::cuda
