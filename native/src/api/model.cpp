#include "api/backends.h"
#include "api/guard.h"
#include "api/model_handle.h"

using namespace kindling;

KindlingModel::KindlingModel(Model checked, InstructionSet set)
    : model(std::move(checked)), set_(set) {}

const Predictor& KindlingModel::predictor(KindlingDevice device) const {
  const bool on_cpu = device.kind == KINDLING_DEVICE_KIND_CPU;
  if (on_cpu && has_cpu_predictor_) return *cpu_predictor_;
  const std::lock_guard<std::mutex> lock(mutex_);
  if (on_cpu) {
    if (!cpu_predictor_) cpu_predictor_ = choose_predictor(device, model, set_);
    has_cpu_predictor_ = true;
    return *cpu_predictor_;
  }
  if (device.kind != KINDLING_DEVICE_KIND_CUDA || gpu_predictors_.count(device.ordinal) == 0) {
    gpu_predictors_.emplace(device.ordinal, choose_predictor(device, model, set_));
  }
  return *gpu_predictors_[device.ordinal];
}

KindlingStatus kindling_model_create(const KindlingModelDescription* description,
                                     KindlingModel** model) {
  return guard([&] {
    dereference(model, "result") = nullptr;
    Model checked(dereference(description, "description"));
    const InstructionSet set = resolve_instruction_set(description->instruction_set);
    auto handle = std::make_unique<KindlingModel>(std::move(checked), set);
    // A model that is loaded is there to predict, and its first request should not be slow.
    handle->predictor({KINDLING_DEVICE_KIND_CPU, 0});
    *model = handle.release();
  });
}

void kindling_model_free(KindlingModel* model) { delete model; }

KindlingStatus kindling_model_tree(const KindlingModel* model, int64_t index, KindlingTree* tree) {
  return guard([&] {
    dereference(tree, "result") = view_tree(dereference(model, "model").model.trees(), index);
  });
}

KindlingStatus kindling_model_prediction_width(const KindlingModel* model,
                                               const KindlingPrediction* prediction,
                                               int64_t* width) {
  return guard([&] {
    dereference(width, "result") =
        prediction_width(dereference(model, "model").model, dereference(prediction, "prediction"));
  });
}

KindlingStatus kindling_model_predict(const KindlingModel* model,
                                      const KindlingPrediction* prediction,
                                      const KindlingBatch* batch, float* output,
                                      int64_t output_capacity) {
  return guard([&] {
    const KindlingModel& handle = dereference(model, "model");
    const Request request(handle.model, dereference(prediction, "prediction"),
                          dereference(batch, "batch"), output, output_capacity);
    handle.predictor(prediction->device).predict(request);
  });
}
