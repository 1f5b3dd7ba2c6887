#pragma once

#include <memory>

#include "common/context.h"
#include "data/binned_matrix.h"
#include "data/targets.h"
#include "tree/backend.h"

namespace kindling {

// The backend borrows the targets and the context. `planes` is the memory of the margins.
std::unique_ptr<Backend> make_cpu_backend(std::shared_ptr<const BinnedMatrix> matrix,
                                          std::unique_ptr<Margins> margins, Planes<float> planes,
                                          const Targets& targets, const BackendShape& shape,
                                          const Context& context);

}  // namespace kindling
