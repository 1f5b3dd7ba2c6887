#include "machine.h"

#include <cstdio>

#include "shared_memory.h"

namespace emulator {
namespace {

thread_local cudaError_t last_error = cudaSuccess;
thread_local std::array<char, 256> last_reason;

// Never destroyed: a finalizer may free device memory while the process exits.
Machine& the_machine() {
  static auto* const machine = [] {
    auto* made = new Machine;
    if (const char* count = std::getenv("KINDLING_EMULATOR_DEVICES"))
      made->device_count = std::stoi(count);
    if (const char* count = std::getenv("KINDLING_EMULATOR_MULTIPROCESSORS"))
      made->multiprocessors = std::stoi(count);
    if (const char* bit = std::getenv("KINDLING_EMULATOR_WRONG_BIT"))
      made->wrong_bit = std::stoul(bit);
    return made;
  }();
  return *machine;
}

}  // namespace

thread_local int current_device = 0;

LockedMachine::LockedMachine() : machine_(the_machine()), lock_(machine_.mutex) {}

DeviceMemory& Machine::memory(int device) {
  if (!memories.at(device)) memories[device] = std::make_unique<DeviceMemory>();
  return *memories[device];
}

bool Machine::is_device_address(const void* address) const {
  return std::any_of(memories.begin(), memories.end(), [&](const auto& memory) {
    return memory && memory->is_in_address_range(address);
  });
}

bool Machine::is_pinned(const void* address) const {
  const auto after = pinned.upper_bound(address);
  if (after == pinned.begin()) return false;
  const std::vector<unsigned char>& memory = std::prev(after)->second;
  return address < memory.data() + memory.size();
}

void Machine::finish_collectives() {
  for (const auto& [handle, stream] : streams) {
    if (stream->device == current_device && !stream->gates.empty()) finish(*stream);
  }
}

const std::string& Machine::advance(CUstream_st& stream, uint64_t position) {
  if (stream.finished >= position) return stream.fault;
  const DeviceMemory::Access access(memory(stream.device));
  for (; stream.finished < position; ++stream.finished) {
    if (stream.fault.empty()) stream.fault = stream.pending.front()();
    stream.pending.pop_front();
  }
  return stream.fault;
}

cudaError_t refuse(cudaError_t error, const std::string& reason) {
  std::snprintf(last_reason.data(), last_reason.size(), "%s", reason.c_str());
  return last_error = error;
}

cudaError_t check_stream(const Machine& machine, cudaStream_t stream) {
  if (machine.streams.count(stream) == 0 || stream->device != current_device) {
    return refuse(cudaErrorInvalidResourceHandle, "the stream is not one of the current device");
  }
  return cudaSuccess;
}

}  // namespace emulator

using namespace emulator;

const char* cudaGetErrorString(cudaError_t error) {
  return error == cudaSuccess ? "no error" : last_reason.data();
}

cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }

cudaError_t cudaDriverGetVersion(int* version) {
  *version = CUDART_VERSION;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  *count = LockedMachine()->device_count;
  return *count > 0 ? cudaSuccess : refuse(cudaErrorNoDevice, "no CUDA-capable device is detected");
}

cudaError_t cudaGetDevice(int* device) {
  *device = current_device;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  if (device < 0 || device >= LockedMachine()->device_count) {
    return refuse(cudaErrorInvalidDevice, "invalid device ordinal");
  }
  current_device = device;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
  if (device < 0 || device >= LockedMachine()->device_count) {
    return refuse(cudaErrorInvalidDevice, "invalid device ordinal");
  }
  *properties = {"Kindling SIMT emulator",
                 DeviceMemory::capacity,
                 8,
                 0,
                 LockedMachine()->multiprocessors,
                 1024,
                 SharedMemory::opt_in_limit};
  return cudaSuccess;
}

void kindling_emulator_set_seed(uint64_t seed) { LockedMachine()->chance = Chance(seed); }

void kindling_emulator_set_device_count(int32_t count) {
  LockedMachine()->device_count = std::clamp(count, 0, Machine::most_devices);
}

void kindling_emulator_set_memory(int64_t bytes) {
  LockedMachine()->withheld_bytes = bytes < 0 ? 0 : DeviceMemory::capacity - bytes;
}

void kindling_emulator_fail_allocation(int64_t successes) {
  LockedMachine()->failing_allocation = {successes};
}

void kindling_emulator_fail_launch(int64_t successes) {
  LockedMachine()->failing_launch = {successes};
}

void kindling_emulator_fail_kernel(int64_t successes) {
  LockedMachine()->failing_kernel = {successes};
}

void kindling_emulator_fail_collective(int64_t successes) {
  LockedMachine()->failing_collective.successes = successes;
}

void kindling_emulator_counts(KindlingEmulatorCounts* counts) { *counts = LockedMachine()->counts; }
