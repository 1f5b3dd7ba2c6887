#pragma once

#include <cstdint>
#include <memory>

namespace kindling {

// Uninitialised floats that are on the stack unless they are many, so that one row needs no heap.
class Scratch {
 public:
  explicit Scratch(int64_t count) : heap_(count > local_count ? new float[count] : nullptr) {}

  float* data() { return heap_ ? heap_.get() : local_; }

 private:
  static constexpr int64_t local_count = 4096;

  std::unique_ptr<float[]> heap_;
  float local_[local_count];
};

}  // namespace kindling
