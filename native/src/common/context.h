#pragma once

#include "common/communicator.h"
#include "common/executor.h"
#include "common/instruction_set.h"

namespace kindling {

// Where a computation runs. Nothing in here may change its result.
struct Context {
  Executor& executor;
  Communicator& communicator;
  InstructionSet instruction_set;
};

}  // namespace kindling
