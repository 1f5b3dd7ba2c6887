#include <mutex>
#include <utility>

#include "common/lazy.h"
#include "cuda/cuda.h"
#include "cuda/predict/device_forest.h"
#include "predict/row_reader.h"

namespace kindling::cuda {
namespace {

// The most values that go to the device, or come back, at once.
constexpr int64_t chunk_values = int64_t{1} << 23;

// A chunk's results, on their way to pinned memory.
struct Arriving {
  int64_t first_row = 0;
  int64_t rows = 0;
  float* numbers = nullptr;
};

class CudaPredictor final : public Predictor {
 public:
  CudaPredictor(Device device, const Model& model, InstructionSet set)
      : device_(std::move(device)),
        model_(model),
        set_(set),
        forest_(model.tree_pointers(), model.feature_count(), model.output_count()) {}

  // Each call has streams of its own, so any number of threads may predict at once.
  void predict(const Request& request) const override {
    const DeviceScope scope(device_);
    std::unique_ptr<StreamPair> streams = borrow_streams();
    run(request, *streams);
    const std::lock_guard<std::mutex> lock(mutex_);
    idle_streams_.push_back(
        std::move(streams));  // not after a failure, which may leave work queued
  }

 private:
  std::unique_ptr<StreamPair> borrow_streams() const {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (idle_streams_.empty()) return std::make_unique<StreamPair>(device_);
    std::unique_ptr<StreamPair> streams = std::move(idle_streams_.back());
    idle_streams_.pop_back();
    return streams;
  }

  void run(const Request& request, StreamPair& streams) const {
    Stream* first = &streams.next();
    const ForestView forest = device_forest_.get(forest_, first).view;
    Explanation explanation{};
    if (request.explains()) {
      const DeviceShapForest& shap = device_shap_.get(forest_, model_.trees(), first);
      shap.host.check(request.trees());
      explanation = {shap.view,
                     shap.host.level_count(),
                     shap.host.point_count(),
                     shap.features,
                     model_.feature_count(),
                     request.kind() == KINDLING_PREDICTION_KIND_INTERACTIONS};
    }

    const int64_t rows = request.batch().rows();
    const int64_t widest =
        std::max<int64_t>({forest_.slots().size(), model_.output_count(), request.width()});
    const int64_t chunk_rows = divide_up(chunk_values, widest);
    RowReader reader(forest_, request.batch());
    std::array<Arriving, 2> arriving;
    for (int64_t turn = 0; turn < divide_up(rows, chunk_rows) + 2; ++turn) {
      Stream& stream = streams.next();
      deliver(request, std::exchange(arriving[turn % 2], {}));
      const int64_t begin = turn * chunk_rows;
      if (begin >= rows) continue;
      const int64_t end = std::min(rows, begin + chunk_rows);
      const Chunk chunk{forest,
                        request.trees(),
                        model_.output_count(),
                        forest_.slots().size(),
                        end - begin,
                        send_values(stream, reader, begin, end),
                        send_base_margins(stream, request, begin, end)};
      arriving[turn % 2] = {begin, chunk.rows, compute(stream, request, chunk, explanation)};
    }
  }

  const float* send_values(Stream& stream, RowReader& reader, int64_t begin, int64_t end) const {
    constexpr int64_t block_rows = 256;
    const int64_t slots = forest_.slots().size();
    auto* staged = stream.pinned<float>((end - begin) * slots);
    for (int64_t first = begin; first < end; first += block_rows) {
      const Rows block = reader.read(first, std::min(end, first + block_rows));
      std::copy_n(block.values, block.count * slots, staged + (first - begin) * slots);
    }
    return stream.upload_to_scratch(staged, (end - begin) * slots);
  }

  const float* send_base_margins(Stream& stream, const Request& request, int64_t begin,
                                 int64_t end) const {
    const int32_t outputs = model_.output_count();
    auto* staged = stream.pinned<float>((end - begin) * outputs);
    for (int64_t row = begin; row < end; ++row) {
      std::copy_n(request.base_margins(row), outputs, staged + (row - begin) * outputs);
    }
    return stream.upload_to_scratch(staged, (end - begin) * outputs);
  }

  // Gives the pinned memory where the results will arrive. For values, they are margins.
  static float* compute(Stream& stream, const Request& request, const Chunk& chunk,
                        const Explanation& explanation) {
    const bool linked = request.kind() == KINDLING_PREDICTION_KIND_VALUE;
    const int64_t count = chunk.rows * (linked ? chunk.outputs : request.width());
    auto* numbers = stream.scratch<float>(count);
    if (request.explains()) {
      explain(stream, chunk, explanation, numbers);
    } else if (request.kind() == KINDLING_PREDICTION_KIND_LEAF) {
      predict_leaves(stream, chunk, numbers);
    } else {
      predict_margins(stream, chunk, numbers);
    }
    return stream.receive(numbers, count).data();
  }

  void deliver(const Request& request, const Arriving& arrived) const {
    if (request.kind() == KINDLING_PREDICTION_KIND_VALUE) {
      model_.objective().to_values(arrived.numbers, arrived.rows, set_);
    }
    std::copy_n(arrived.numbers, arrived.rows * request.width(), request.output(arrived.first_row));
  }

  Device device_;
  const Model& model_;
  InstructionSet set_;
  Forest forest_;
  Lazy<DeviceForest> device_forest_;
  Lazy<DeviceShapForest> device_shap_;

  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<StreamPair>> idle_streams_;
};

}  // namespace

std::unique_ptr<const Predictor> make_predictor(int32_t ordinal, const Model& model,
                                                InstructionSet set) {
  return std::make_unique<CudaPredictor>(open_device(ordinal), model, set);
}

}  // namespace kindling::cuda
