#include "api/backends.h"

#include "common/error.h"
#include "cpu/numeric/cpu_numeric_backend.h"
#include "cpu/predict/cpu_forest.h"
#include "cpu/predict/cpu_predictor.h"
#include "cpu/train/cpu_backend.h"
#include "cuda/cuda.h"

namespace kindling {
namespace {

void check_device(KindlingDevice device) {
  if (device.kind == KINDLING_DEVICE_KIND_CPU) return;
  require(device.kind == KINDLING_DEVICE_KIND_CUDA, "The device kind ", device.kind,
          " is unknown.");
  cuda::open_device(device.ordinal);
}

class DeviceBackendFactory final : public BackendFactory {
 public:
  explicit DeviceBackendFactory(KindlingDevice device) : device_(device) {}

  std::unique_ptr<Backend> make_backend(const Input& training,
                                        const std::shared_ptr<const Cuts>& cuts,
                                        const TreeOptions& options, const BackendShape& shape,
                                        const Context& context) const override {
    if (device_.kind == KINDLING_DEVICE_KIND_CUDA) {
      const cuda::TrainingData data{training.source(), training.targets(), *cuts, options};
      return cuda::make_backend(device_.ordinal, data, shape, context);
    }
    return make_cpu_backend(training.dataset().binned(training.source(), cuts, context),
                            training.targets(), shape, context);
  }

  // On the host for every device, since the rows are there and so are the metrics.
  void add_trees(Span<const Tree* const> trees, const Source& source, Planes<float> margins,
                 const Context& context) const override {
    const CpuForest forest(trees, source.columns(), margins.count, context.instruction_set);
    source.read([&](const Batch& batch) { forest.add_margins(batch, margins, context.executor); });
  }

 private:
  KindlingDevice device_;
};

}  // namespace

std::unique_ptr<const BackendFactory> choose_training_backend(KindlingDevice device) {
  check_device(device);
  return std::make_unique<DeviceBackendFactory>(device);
}

std::unique_ptr<const Predictor> choose_predictor(KindlingDevice device, const Model& model,
                                                  InstructionSet set) {
  check_device(device);
  // A linear model does less with a value than it would take to send it to a GPU.
  if (device.kind == KINDLING_DEVICE_KIND_CPU || model.is_linear()) {
    return make_cpu_predictor(model, set);
  }
  return cuda::make_predictor(device.ordinal, model, set);
}

std::unique_ptr<numeric::Backend> choose_numeric_backend(KindlingDevice device,
                                                         const numeric::Table& table,
                                                         const Context& context) {
  check_device(device);
  if (device.kind == KINDLING_DEVICE_KIND_CPU) return numeric::make_cpu_backend(table, context);
  return cuda::make_numeric_backend(device.ordinal, table, context);
}

}  // namespace kindling
