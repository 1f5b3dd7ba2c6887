#pragma once

#include <cstdint>
#include <type_traits>
#include <vector>

#include "common/span.h"

namespace kindling {

// A number for each output of each row, with one output's rows side by side. Training keeps
// margins and gradients this way: a tree touches one plane, and loops over rows vectorise.
template <typename T>
struct Planes {
  T* data = nullptr;
  int64_t rows = 0;
  int32_t count = 0;

  T* operator[](int32_t output) const { return data + output * rows; }
  int64_t size() const { return rows * count; }

  template <typename U = T, typename = std::enable_if_t<!std::is_const_v<U>>>
  operator Planes<const U>() const {
    return {data, rows, count};
  }
};

// A plane for each constant.
inline std::vector<float> constant_planes(Span<const float> constants, int64_t rows) {
  std::vector<float> planes;
  planes.reserve(rows * constants.size());
  for (const float constant : constants) planes.insert(planes.end(), rows, constant);
  return planes;
}

inline void copy_to_rows(Planes<const float> planes, float* row_major) {
  for (int64_t row = 0; row < planes.rows; ++row) {
    for (int32_t output = 0; output < planes.count; ++output) *row_major++ = planes[output][row];
  }
}

inline void copy_to_planes(const float* row_major, Planes<float> planes) {
  for (int64_t row = 0; row < planes.rows; ++row) {
    for (int32_t output = 0; output < planes.count; ++output) planes[output][row] = *row_major++;
  }
}

}  // namespace kindling
