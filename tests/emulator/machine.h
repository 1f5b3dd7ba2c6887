#pragma once

#include <array>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "cuda_runtime.h"
#include "device_memory.h"
#include "emulator/control.h"

// Work waits in its stream until something synchronises with it.
struct CUstream_st : std::enable_shared_from_this<CUstream_st> {
  int device = 0;
  std::deque<std::function<std::string()>> pending;  // each gives its fault, or nothing
  uint64_t finished = 0;
  std::map<uint64_t, std::function<bool()>> gates;  // by position: whether that work can run yet
  std::string fault;  // once set, later work is dropped and every synchronisation fails
};

struct CUevent_st {
  std::shared_ptr<CUstream_st> stream;  // null until it is recorded
  uint64_t position = 0;
};

namespace emulator {

// Fails one call of a kind, after a number of them have succeeded.
struct Countdown {
  bool strikes() {
    if (successes < 0) return false;
    return successes-- == 0;
  }

  int64_t successes = -1;
};

// The state behind the runtime calls. One lock covers it, so one kernel runs at a time.
struct Machine {
  static constexpr int most_devices = 8;

  DeviceMemory& memory(int device);
  bool is_device_address(const void* address) const;
  bool is_pinned(const void* address) const;

  // Runs the stream's work until `position` items have finished, and gives its fault.
  const std::string& advance(CUstream_st& stream, uint64_t position);
  const std::string& finish(CUstream_st& stream) {
    return advance(stream, stream.finished + stream.pending.size());
  }

  // For a call that may wait for the device. It does when that is worst: during a collective.
  void finish_collectives();

  std::mutex mutex;
  Chance chance{0};
  int device_count = 1;
  size_t withheld_bytes = 0;  // of each device, as if by another process
  int multiprocessors = 2;    // few, so that small inputs already make grid-stride loops go round
  std::array<std::unique_ptr<DeviceMemory>, most_devices> memories;
  std::map<const void*, std::vector<unsigned char>> pinned;
  std::map<cudaStream_t, std::shared_ptr<CUstream_st>> streams;
  std::map<cudaEvent_t, std::unique_ptr<CUevent_st>> events;
  std::map<std::pair<int, const void*>, size_t> dynamic_shared_limits;
  std::set<std::pair<int, const void*>> loaded_kernels;
  std::optional<size_t> wrong_bit;
  Countdown failing_allocation, failing_launch, failing_kernel, failing_collective;
  KindlingEmulatorCounts counts{};
};

// The machine, locked for as long as this lives.
class LockedMachine {
 public:
  LockedMachine();
  Machine* operator->() const { return &machine_; }
  Machine& operator*() const { return machine_; }

 private:
  Machine& machine_;
  std::lock_guard<std::mutex> lock_;
};

extern thread_local int current_device;

// Records the calling thread's last error. cudaGetErrorString gives the reason.
cudaError_t refuse(cudaError_t error, const std::string& reason);

// Refuses the default stream, a destroyed one and another device's.
cudaError_t check_stream(const Machine& machine, cudaStream_t stream);

}  // namespace emulator
