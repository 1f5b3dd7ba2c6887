#pragma once

#include "cuda/data/device_matrix.h"
#include "cuda/score/device_margins.h"
#include "tree/backend_factory.h"

namespace kindling::cuda {

// It works on the stream of the plan's conveyor, whose device must be current.
std::unique_ptr<Backend> make_cuda_backend(const TrainingJob& job,
                                           std::shared_ptr<const DeviceMatrix> matrix,
                                           const FeedPlan& plan, const Context& context);

}  // namespace kindling::cuda
