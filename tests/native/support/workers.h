#pragma once

#include <functional>
#include <vector>

#include "common/context.h"

namespace kindling::testing {

// Runs the body once for each worker, each on its own thread with its own pool, joined by a
// Communicator over shared memory. If workers throw, the first exception is rethrown.
void run_workers(int32_t workers, int32_t threads, InstructionSet set,
                 const std::function<void(const Context&)>& body);

// One worker with one thread and the portable kernels.
void run_alone(const std::function<void(const Context&)>& body);

std::vector<InstructionSet> available_instruction_sets();

}  // namespace kindling::testing
