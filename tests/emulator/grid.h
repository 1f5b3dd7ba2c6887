#pragma once

#include <string>

#include "chance.h"
#include "cuda_runtime.h"
#include "device_memory.h"

namespace emulator {

// Runs every block of a launch. Gives the rule that the kernel broke, or nothing.
std::string run_grid(const Launch& launch, const DeviceMemory& memory, Chance& chance);

}  // namespace emulator
