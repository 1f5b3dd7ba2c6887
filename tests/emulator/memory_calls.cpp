#include <string_view>

#include "machine.h"

using namespace emulator;

namespace {

// Freeing waits for the device, as it does on hardware.
void finish_device(Machine& machine) {
  for (const auto& [handle, stream] : machine.streams) {
    if (stream->device == current_device) machine.finish(*stream);
  }
}

cudaError_t count_allocation(Machine& machine, const void* pointer) {
  machine.finish_collectives();
  if (pointer == nullptr) return refuse(cudaErrorMemoryAllocation, "out of memory");
  ++machine.counts.allocations;
  ++machine.counts.live_resources;
  return cudaSuccess;
}

size_t free_bytes(Machine& machine) {
  const size_t unused = machine.memory(current_device).free_bytes();
  return unused - std::min(unused, machine.withheld_bytes);
}

bool is_on(Machine& machine, bool device, const void* address, size_t bytes) {
  return device ? machine.memory(current_device).is_allocated(address, bytes)
                : !machine.is_device_address(address);
}

void arrive_on_host(Machine& machine, char* bytes, size_t count) {
  if (const std::optional<size_t> bit = machine.wrong_bit; bit && *bit / 8 < count) {
    bytes[*bit / 8] ^= 1 << *bit % 8;
  }
  machine.counts.digest_to_host += std::hash<std::string_view>()({bytes, count});
}

}  // namespace

cudaError_t cudaMalloc(void** pointer, size_t bytes) {
  const LockedMachine machine;
  *pointer = machine->failing_allocation.strikes() || bytes > free_bytes(*machine)
                 ? nullptr
                 : machine->memory(current_device).allocate(bytes, machine->chance);
  return count_allocation(*machine, *pointer);
}

cudaError_t cudaFree(void* pointer) {
  if (pointer == nullptr) return cudaSuccess;
  const LockedMachine machine;
  finish_device(*machine);
  if (!machine->memory(current_device).release(pointer)) {
    return refuse(cudaErrorInvalidValue, "the pointer is not an allocation of the current device");
  }
  --machine->counts.live_resources;
  return cudaSuccess;
}

cudaError_t cudaMallocHost(void** pointer, size_t bytes) {
  const LockedMachine machine;
  *pointer = nullptr;
  if (!machine->failing_allocation.strikes()) {
    std::vector<unsigned char> memory(std::max<size_t>(bytes, 1));
    machine->chance.fill_with_garbage(memory.data(), bytes);
    *pointer = memory.data();
    machine->pinned[*pointer] = std::move(memory);
  }
  return count_allocation(*machine, *pointer);
}

cudaError_t cudaFreeHost(void* pointer) {
  if (pointer == nullptr) return cudaSuccess;
  const LockedMachine machine;
  finish_device(*machine);
  if (machine->pinned.erase(pointer) == 0) {
    return refuse(cudaErrorInvalidValue, "the pointer is not pinned memory");
  }
  --machine->counts.live_resources;
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
  *free = free_bytes(*LockedMachine());
  *total = DeviceMemory::capacity;
  return cudaSuccess;
}

// Pageable memory is read and written as late as pinned memory is, which is the worst that the
// runtime's documentation allows.
cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  const LockedMachine machine;
  if (const cudaError_t error = check_stream(*machine, stream)) return error;
  if (!is_on(*machine, kind != cudaMemcpyDeviceToHost, to, bytes) ||
      !is_on(*machine, kind != cudaMemcpyHostToDevice, from, bytes)) {
    return refuse(cudaErrorInvalidValue, "a copy is out of bounds, or its direction is wrong");
  }
  if (kind == cudaMemcpyHostToDevice) machine->counts.bytes_to_device += bytes;
  const bool to_host = kind == cudaMemcpyDeviceToHost;
  if (to_host) machine->counts.bytes_to_host += bytes;
  if (to_host && !machine->is_pinned(to)) machine->counts.pageable_bytes_to_host += bytes;
  stream->pending.emplace_back([=, &state = *machine] {
    std::memcpy(to, from, bytes);
    if (to_host) arrive_on_host(state, static_cast<char*>(to), bytes);
    return std::string();
  });
  return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void* to, int value, size_t bytes, cudaStream_t stream) {
  const LockedMachine machine;
  if (const cudaError_t error = check_stream(*machine, stream)) return error;
  if (!is_on(*machine, true, to, bytes)) {
    return refuse(cudaErrorInvalidValue, "a memset is out of bounds");
  }
  stream->pending.emplace_back([=] {
    std::memset(to, value, bytes);
    return std::string();
  });
  return cudaSuccess;
}
