// All that `api` sees of CUDA, with the two functions of device.h. In a build
// without it, or on a machine without a usable GPU, each function fails with the reason.
#pragma once

#include <memory>

#include "common/context.h"
#include "cuda/runtime/device.h"
#include "numeric/backend.h"
#include "predict/predictor.h"
#include "tree/backend_factory.h"

namespace kindling::cuda {

// It borrows the context. `host` takes the validation sets for which the device has no room.
std::unique_ptr<BackendFactory> make_backend_factory(int32_t ordinal, const Context& context,
                                                     std::unique_ptr<BackendFactory> host);

// For a model of trees, which it borrows.
std::unique_ptr<const Predictor> make_predictor(int32_t ordinal, const Model& model);

// For k-means, PCA and linear regression. It borrows the table and the context.
std::unique_ptr<numeric::Backend> make_numeric_backend(int32_t ordinal, const numeric::Table& table,
                                                       const Context& context);

}  // namespace kindling::cuda
