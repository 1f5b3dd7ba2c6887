#pragma once

#include "common/communicator.h"
#include "tree/backend.h"

namespace kindling {

// Replaces each query's best split, among this worker's features, by the best of all workers'.
void agree_on_splits(Span<const HistogramTask> tasks, Communicator& communicator);

}  // namespace kindling
