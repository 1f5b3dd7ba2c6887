#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <utility>

#include "math/random.h"

namespace emulator {

// The source of everything that hardware leaves unspecified.
class Chance {
 public:
  explicit Chance(uint64_t seed) : key_(seed) {}

  template <typename T>
  void shuffle(T* items, size_t count) {
    for (size_t last = count; last > 1; --last) {
      std::swap(items[last - 1], items[key_.below(draws_++, last)]);
    }
  }

  // No byte is zero, so code that counts on cleared memory always fails.
  void fill_with_garbage(void* memory, size_t bytes) {
    auto* output = static_cast<unsigned char*>(memory);
    const uint64_t word = key_.bits(draws_++) | 0x4040404040404040;
    size_t filled = std::min(bytes, sizeof word);
    std::memcpy(output, &word, filled);
    for (; filled < bytes; filled *= 2) {
      std::memcpy(output + filled, output, std::min(filled, bytes - filled));
    }
  }

 private:
  kindling::RandomKey key_;
  uint64_t draws_ = 0;
};

}  // namespace emulator
