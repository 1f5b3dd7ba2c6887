#pragma once

#include <memory>

#include "numeric/backend.h"
#include "predict/predictor.h"
#include "tree/backend_factory.h"

// The one place that chooses between `cpu` and `cuda`. Each function fails with the reason unless
// the device is the CPU or a usable GPU. No work ever moves to the CPU because a GPU has failed.
namespace kindling {

// It borrows the context.
std::unique_ptr<BackendFactory> choose_training_backend(KindlingDevice device,
                                                        const Context& context);

// It borrows the model.
std::unique_ptr<const Predictor> choose_predictor(KindlingDevice device, const Model& model,
                                                  InstructionSet set);

// It borrows the table and the context.
std::unique_ptr<numeric::Backend> choose_numeric_backend(KindlingDevice device,
                                                         const numeric::Table& table,
                                                         const Context& context);

}  // namespace kindling
