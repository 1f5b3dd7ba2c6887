#include "api/backends.h"

#include "common/error.h"
#include "cpu/numeric/cpu_numeric_backend.h"
#include "cpu/predict/cpu_margins.h"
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

class CpuBackendFactory final : public BackendFactory {
 public:
  explicit CpuBackendFactory(const Context& context) : context_(context) {}

  CutsAndSummary find_cuts(const TrainingJob& job) override {
    const Input& input = job.training;
    return input.dataset().cuts_and_summary(input.source(), job.options.max_bin, context_);
  }

  std::unique_ptr<Backend> make_backend(const TrainingJob& job,
                                        const std::shared_ptr<const Cuts>& cuts) override {
    const Input& input = job.training;
    auto matrix = input.dataset().binned(input.source(), cuts, context_);
    auto margins = std::make_unique<CpuMargins>(input, job.shape.outputs, context_);
    const Planes<float> planes = margins->planes();
    return make_cpu_backend(std::move(matrix), std::move(margins), planes, input.targets(),
                            job.shape, context_);
  }

  std::unique_ptr<Margins> make_margins(const Input& input, int32_t outputs,
                                        const std::shared_ptr<const Cuts>& cuts) override {
    return std::make_unique<CpuMargins>(input, outputs, context_, cuts);
  }

 private:
  const Context& context_;
};

}  // namespace

std::unique_ptr<BackendFactory> choose_training_backend(KindlingDevice device,
                                                        const Context& context) {
  check_device(device);
  auto host = std::make_unique<CpuBackendFactory>(context);
  if (device.kind == KINDLING_DEVICE_KIND_CPU) return host;
  return cuda::make_backend_factory(device.ordinal, context, std::move(host));
}

std::unique_ptr<const Predictor> choose_predictor(KindlingDevice device, const Model& model,
                                                  InstructionSet set) {
  check_device(device);
  // A linear model does less with a value than it would take to send it to a GPU.
  if (device.kind == KINDLING_DEVICE_KIND_CPU || model.is_linear()) {
    return make_cpu_predictor(model, set);
  }
  return cuda::make_predictor(device.ordinal, model);
}

std::unique_ptr<numeric::Backend> choose_numeric_backend(KindlingDevice device,
                                                         const numeric::Table& table,
                                                         const Context& context) {
  check_device(device);
  if (device.kind == KINDLING_DEVICE_KIND_CPU) return numeric::make_cpu_backend(table, context);
  return cuda::make_numeric_backend(device.ordinal, table, context);
}

}  // namespace kindling
