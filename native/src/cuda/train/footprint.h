#pragma once

#include "cuda/runtime/device.h"
#include "tree/backend_factory.h"

namespace kindling::cuda {

// The device memory without which a job cannot train. Validation, floats and copies that only save
// time are not in it.
struct Footprint {
  // The matrix takes `code_bytes`. Before there are cuts, the result is a lower bound.
  static Footprint of(const TrainingJob& job, int64_t code_bytes, const Cuts* cuts);

  int64_t total() const { return for_rows + fixed; }

  // Says how many workers would do, if each had as much free memory.
  [[noreturn]] void refuse(const Device& device, int64_t free_bytes, int32_t workers) const;

  int64_t for_rows;
  int64_t fixed;
  bool is_lower_bound;
};

}  // namespace kindling::cuda
