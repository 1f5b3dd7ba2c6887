#include <sys/mman.h>
#include <unistd.h>

#include "grid.h"
#include "machine.h"
#include "shared_memory.h"

namespace emulator {
namespace {

constexpr size_t most_argument_bytes = 4096;

bool fits(dim3 shape, dim3 limit) {
  return shape.x >= 1 && shape.y >= 1 && shape.z >= 1 && shape.x <= limit.x && shape.y <= limit.y &&
         shape.z <= limit.z;
}

// The limits of every architecture from sm_70 on.
const char* broken_limit(Machine& machine, const Launch& launch) {
  const dim3 block = launch.configuration.blockDim;
  if (!fits(launch.configuration.gridDim, {0x7FFFFFFF, 65535, 65535})) {
    return "the grid is empty or too large";
  }
  if (!fits(block, {1024, 1024, 64}) || block.x * block.y * block.z > 1024) {
    return "the block is empty or too large";
  }
  if (launch.argument_words.size() * sizeof(uintptr_t) > most_argument_bytes) {
    return "the arguments are too large";
  }
  const size_t dynamic_bytes = launch.configuration.dynamicSmemBytes;
  const auto raised = machine.dynamic_shared_limits.find({current_device, launch.kernel});
  const bool too_much =
      raised != machine.dynamic_shared_limits.end()
          ? dynamic_bytes > raised->second
          : dynamic_bytes + SharedMemory::static_bytes(launch.kernel) > SharedMemory::default_limit;
  return too_much ? "the block asks for too much shared memory" : nullptr;
}

// A word is taken for a pointer if the page that it names is mapped. Smaller words are counts.
bool is_foreign_pointer(Machine& machine, uintptr_t word) {
  // NOLINTBEGIN(performance-no-int-to-ptr)
  if (word >> 44 == 0 || word >> 48 != 0) return false;
  if (machine.memory(current_device).is_in_address_range(reinterpret_cast<void*>(word))) {
    return false;
  }
  const uintptr_t page_size = sysconf(_SC_PAGESIZE);
  return msync(reinterpret_cast<void*>(word / page_size * page_size), 1, MS_ASYNC) == 0;
  // NOLINTEND(performance-no-int-to-ptr)
}

}  // namespace

cudaError_t enqueue(Launch launch) {
  const LockedMachine machine;
  cudaStream_t stream = launch.configuration.stream;
  if (const cudaError_t error = check_stream(*machine, stream)) return error;
  if (const char* limit = broken_limit(*machine, launch)) {
    return refuse(cudaErrorInvalidConfiguration, limit);
  }
  for (const uintptr_t word : launch.argument_words) {
    if (is_foreign_pointer(*machine, word)) {
      return refuse(cudaErrorIllegalAddress, "an argument points outside this device's memory");
    }
  }
  if (machine->failing_launch.strikes()) {
    return refuse(cudaErrorLaunchOutOfResources, "too many resources requested for launch");
  }
  ++machine->counts.launches;
  // CUDA loads a kernel at its first launch.
  if (machine->loaded_kernels.emplace(current_device, launch.kernel).second) {
    machine->finish_collectives();
  }
  stream->pending.emplace_back([&state = *machine, stream, queued = std::move(launch)] {
    if (state.failing_kernel.strikes()) return std::string("unspecified launch failure");
    return run_grid(queued, state.memory(stream->device), state.chance);
  });
  return cudaSuccess;
}

}  // namespace emulator

using namespace emulator;

cudaError_t cudaFuncSetAttribute(const void* kernel, cudaFuncAttribute, int value) {
  const LockedMachine machine;
  if (value < 0 || value + SharedMemory::static_bytes(kernel) > SharedMemory::opt_in_limit) {
    return refuse(cudaErrorInvalidValue, "the device does not have that much shared memory");
  }
  ++machine->counts.attribute_changes;
  machine->finish_collectives();
  machine->dynamic_shared_limits[{current_device, kernel}] = value;
  return cudaSuccess;
}
