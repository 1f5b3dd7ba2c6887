// Stands in for CUB's header. As there, a sort may end in either buffer, and spoils the other. It
// is a kernel of one thread, so the emulator's rules for launches, pointers and waits hold for it
// too.
#pragma once

#include <algorithm>
#include <numeric>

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

// NOLINTBEGIN(readability-identifier-naming): the names are CUB's
namespace cub {

template <typename T>
class DoubleBuffer {
 public:
  DoubleBuffer(T* current, T* alternate) : current_(current), alternate_(alternate) {}

  T* Current() const { return current_; }
  T* Alternate() const { return alternate_; }

 private:
  friend struct DeviceRadixSort;

  T* current_;
  T* alternate_;
};

struct DeviceRadixSort {
  template <typename Key, typename Value>
  static cudaError_t SortPairs(void* temporary, size_t& bytes, DoubleBuffer<Key>& keys,
                               DoubleBuffer<Value>& values, int items, int begin_bit, int end_bit,
                               cudaStream_t stream) {
    constexpr int key_bits = 8 * sizeof(Key);
    if (begin_bit < 0 || begin_bit >= end_bit || end_bit > key_bits) return cudaErrorInvalidValue;
    const DoubleBuffer<Key> old_keys = keys;
    const DoubleBuffer<Value> old_values = values;
    if (const int passes = (end_bit - begin_bit + 7) / 8; temporary != nullptr && passes % 2 == 1) {
      std::swap(keys.current_, keys.alternate_);
      std::swap(values.current_, values.alternate_);
    }
    return emulator::run_as_cub(temporary, bytes, items, stream, [=] {
      const auto digits = [&](int item) {
        return old_keys.current_[item] << (key_bits - end_bit) >> (key_bits - end_bit + begin_bit);
      };
      std::vector<int> order(items);
      std::iota(order.begin(), order.end(), 0);
      std::stable_sort(order.begin(), order.end(),
                       [&](int first, int second) { return digits(first) < digits(second); });
      move_in_order(order, old_keys.current_, keys);
      if (old_values.current_ != nullptr) move_in_order(order, old_values.current_, values);
    });
  }

  template <typename Key>
  static cudaError_t SortKeys(void* temporary, size_t& bytes, DoubleBuffer<Key>& keys, int items,
                              int begin_bit, int end_bit, cudaStream_t stream) {
    DoubleBuffer<char> none(nullptr, nullptr);
    return SortPairs(temporary, bytes, keys, none, items, begin_bit, end_bit, stream);
  }

 private:
  template <typename T>
  static void move_in_order(const std::vector<int>& order, const T* from, DoubleBuffer<T> to) {
    const std::vector<T> before(from, from + order.size());
    for (size_t place = 0; place < order.size(); ++place) {
      to.current_[place] = before[order[place]];
      to.alternate_[place] = static_cast<T>(~before[place]);
    }
  }
};

}  // namespace cub
// NOLINTEND(readability-identifier-naming)
