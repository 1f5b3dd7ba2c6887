// Stands in for CUB's header.
#pragma once

#include <numeric>

#include "emulator/cub.h"

// NOLINTBEGIN(readability-identifier-naming): the names are CUB's
namespace cub {

struct DeviceScan {
  template <typename T>
  static cudaError_t InclusiveSum(void* temporary, size_t& bytes, T* from, T* to, int items,
                                  cudaStream_t stream) {
    return emulator::run_as_cub(temporary, bytes, items, stream,
                                [=] { std::partial_sum(from, from + items, to); });
  }
};

}  // namespace cub
// NOLINTEND(readability-identifier-naming)
