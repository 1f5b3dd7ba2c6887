#pragma once

#include <cuda_runtime.h>

#include "common/error.h"

namespace kindling::cuda {

// `action` completes the sentence "The GPU failed to ...".
inline void check(cudaError_t result, const char* action) {
  if (result == cudaSuccess) return;
  cudaGetLastError();  // or the next library to ask on this thread would be given it
  fail(result == cudaErrorMemoryAllocation ? KINDLING_STATUS_OUT_OF_MEMORY : KINDLING_STATUS_DEVICE,
       "The GPU failed to ", action, ": ", cudaGetErrorString(result), " (CUDA error ", result,
       ").");
}

// From CUDA 12, selecting a device starts a context on it, which takes hundreds of megabytes from
// whoever trains there. A thread that never chose reports device 0, so that one is not restored.
inline void restore_device(int previous, int selected) noexcept {
  if (previous != selected && (previous != 0 || CUDART_VERSION < 12000)) cudaSetDevice(previous);
}

// For destructors, which cannot report. A device that has faulted refuses these calls, and the
// driver reclaims its resources with the context.
template <typename Release>
void release_on(int device, const Release& release) noexcept {
  int previous = device;
  cudaGetDevice(&previous);
  if (cudaSetDevice(device) != cudaSuccess || release() != cudaSuccess) cudaGetLastError();
  restore_device(previous, device);
}

}  // namespace kindling::cuda
