#include "api/backends.h"
#include "api/guard.h"
#include "api/model_handle.h"

using namespace kindling;

KindlingModel::KindlingModel(Model checked, InstructionSet set)
    : model(std::move(checked)),
      set_(set),
      cpu_predictor_(choose_predictor({KINDLING_DEVICE_KIND_CPU, 0}, model, set_)) {}

const Predictor& KindlingModel::predictor(KindlingDevice device) const {
  if (device.kind == KINDLING_DEVICE_KIND_CPU) return *cpu_predictor_;
  const std::lock_guard<std::mutex> lock(mutex_);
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
    *model = new KindlingModel(std::move(checked), set);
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
