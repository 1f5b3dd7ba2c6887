// Stands in for CUB's header.
#pragma once

#include "emulator/cub.h"

// NOLINTBEGIN(readability-identifier-naming): the names are CUB's
namespace cub {

struct DeviceSelect {
  template <typename T>
  static cudaError_t Unique(void* temporary, size_t& bytes, const T* from, T* to, int* selected,
                            int items, cudaStream_t stream) {
    return emulator::run_as_cub(temporary, bytes, items, stream, [=] {
      *selected = static_cast<int>(std::unique_copy(from, from + items, to) - to);
    });
  }
};

}  // namespace cub
// NOLINTEND(readability-identifier-naming)
