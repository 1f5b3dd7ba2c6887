// How a test steers the emulator. The emulated library exports these, so C# tests call them too.
#pragma once

#include <cstdint>

#include "kindling.h"

extern "C" {

// Decides the order of blocks and threads, and the garbage in new memory.
KINDLING_API void kindling_emulator_set_seed(uint64_t seed);

// A process starts with one device, or as many as KINDLING_EMULATOR_DEVICES says.
KINDLING_API void kindling_emulator_set_device_count(int32_t count);

// What each device may allocate in all. A negative number lifts the limit.
KINDLING_API void kindling_emulator_set_memory(int64_t bytes);

// Each lets `successes` more succeed and fails the next, once. A negative number cancels it.
KINDLING_API void kindling_emulator_fail_allocation(int64_t successes);
KINDLING_API void kindling_emulator_fail_launch(int64_t successes);  // refused at once
KINDLING_API void kindling_emulator_fail_kernel(int64_t successes);  // seen at a synchronisation
KINDLING_API void kindling_emulator_fail_collective(int64_t successes);  // seen by polling NCCL

// Two more variables serve the GPU check's rehearsal:
//   KINDLING_EMULATOR_WRONG_BIT=N        flips bit N of each copy to the host that has one
//   KINDLING_EMULATOR_MULTIPROCESSORS=N  of 1,024 threads each; 264 have as many as an H100

struct KindlingEmulatorCounts {
  int64_t live_resources;  // allocations, streams and events
  int64_t allocations;
  int64_t launches;
  int64_t synchronizations;
  int64_t bytes_to_device;
  int64_t bytes_to_host;
  int64_t collectives;
  int64_t drains;                  // waits, and polls that ended, that had work to wait for
  int64_t attribute_changes;       // of kernels. On hardware each one blocks
  int64_t pageable_bytes_to_host;  // on hardware, such a copy holds up the host
  uint64_t digest_to_host;         // of all those bytes. It follows the seed if any was unwritten
};

KINDLING_API void kindling_emulator_counts(KindlingEmulatorCounts* counts);
}
