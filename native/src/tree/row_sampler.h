#pragma once

#include "common/communicator.h"
#include "tree/backend.h"
#include "tree/tree_options.h"

namespace kindling {

// Plans one tree's row sampling, the same on all workers.
RowSampling plan_row_sampling(const TreeOptions& options, RandomKey tree_random,
                              OutputRange outputs, TreeBackend& backend,
                              Communicator& communicator);

}  // namespace kindling
