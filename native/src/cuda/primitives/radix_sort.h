#pragma once

#include "cuda/runtime/stream.h"

// CUB's radix sort, of whole arrays in device memory. It does not wait.
namespace kindling::cuda {

// A sort moves items between two arrays of one size, and says which has the result.
template <typename T>
struct DoubleBuffer {
  static DoubleBuffer in_scratch(Stream& stream, int64_t count) {
    return {stream.scratch<T>(count), stream.scratch<T>(count)};
  }

  T* current;
  T* spare;
};

// The bits that hold any number below `count`.
inline int bits_for(int64_t count) {
  int bits = 0;
  while (int64_t{1} << bits < count) ++bits;
  return bits;
}

// Both are stable, and look only at the keys' bits from first_bit to before end_bit.
void sort_keys(Stream& stream, DoubleBuffer<uint64_t>& keys, int64_t count, int first_bit,
               int end_bit);
void sort_pairs(Stream& stream, DoubleBuffer<uint64_t>& keys, DoubleBuffer<uint32_t>& values,
                int64_t count, int end_bit);

}  // namespace kindling::cuda
