// What the stand-ins for CUB's algorithms share. Each does its work as a kernel of one thread, so
// the emulator's rules for launches, pointers and waits hold for it too.
#pragma once

#include <algorithm>

#include "cuda_runtime.h"

// The emulator knows kernels by this namespace.
namespace kindling::cuda {

template <typename Work>
void run_cub_work(unsigned char* temporary, size_t bytes, Work work) {
  std::fill_n(temporary, bytes, 0xCB);
  work();
}

}  // namespace kindling::cuda

namespace emulator {

// With no temporary memory, it only says how much it needs.
template <typename Work>
cudaError_t run_as_cub(void* temporary, size_t& bytes, int items, cudaStream_t stream, Work work) {
  const size_t needed = 256 + static_cast<size_t>(items) / 16;
  if (temporary == nullptr) {
    bytes = needed;
    return cudaSuccess;
  }
  if (bytes < needed) return cudaErrorInvalidValue;
  const cudaLaunchConfig_t configuration{{}, {}, 0, stream};
  return cudaLaunchKernelEx(&configuration, kindling::cuda::run_cub_work<Work>,
                            static_cast<unsigned char*>(temporary), needed, work);
}

}  // namespace emulator
