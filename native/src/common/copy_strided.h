#pragma once

#include <cstdint>

#include "common/read_ahead.h"

namespace kindling {

// Brings together `count` values that lie `stride` apart, such as a column of a row-major table.
template <typename T>
void copy_strided(const T* values, int64_t stride, int64_t count, T* output) {
  read_ahead(
      count, [=](int64_t index) { return values[index * stride]; },
      [=](int64_t index, T value) { output[index] = value; });
}

}  // namespace kindling
