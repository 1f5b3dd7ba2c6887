// All that the rest of the core sees of CUDA, with the two functions of device.h. In a build
// without it, or on a machine without a usable GPU, each function fails with the reason.
#pragma once

#include <memory>

#include "common/context.h"
#include "common/error.h"
#include "cuda/runtime/device.h"
#include "data/cuts.h"
#include "data/source.h"
#include "ml/backend.h"
#include "predict/predictor.h"
#include "tree/backend.h"
#include "tree/tree_options.h"

namespace kindling::cuda {

// Fails unless it is the CPU or a usable GPU.
inline void check_device(KindlingDevice device) {
  if (device.kind == KINDLING_DEVICE_KIND_CPU) return;
  require(device.kind == KINDLING_DEVICE_KIND_CUDA, "The device kind ", device.kind,
          " is unknown.");
  open_device(device.ordinal);
}

// What a backend borrows.
struct TrainingData {
  const Source& source;
  const Targets& targets;
  const Cuts& cuts;
  const TreeOptions& options;
};

std::unique_ptr<Backend> make_backend(int32_t ordinal, const TrainingData& data,
                                      const BackendShape& shape, const Context& context);

// For a model of trees, which it borrows.
std::unique_ptr<const Predictor> make_predictor(int32_t ordinal, const Model& model,
                                                InstructionSet set);

// For k-means, PCA and linear regression. It borrows the table and the context.
std::unique_ptr<ml::Backend> make_ml_backend(int32_t ordinal, const ml::Table& table,
                                             const Context& context);

}  // namespace kindling::cuda
