#pragma once

#include "math/loss/asymmetric.h"
#include "math/special.h"

namespace kindling {

// How a row's margins become its values.
enum class Transform {
  identity,
  sigmoid,
  exponential,
  step,
  probabilities,
  likeliest_class,  // the only one that gives fewer values than margins: one
  sorted,           // each quantile has its own trees, so they may cross. Sorting lowers their loss
  summed_gaps       // of expectiles
};

// One row's numbers, among rows or among planes.
struct RowNumbers {
  float* first;
  int64_t stride;
  int32_t count;

  KINDLING_HOST_DEVICE float& operator[](int32_t index) const { return first[index * stride]; }
};

// For the first four kinds, which take each margin alone.
KINDLING_HOST_DEVICE inline float transform_margin(Transform transform, float margin) {
  if (transform == Transform::sigmoid) return math::sigmoid(margin);
  if (transform == Transform::exponential) return math::exp(margin);
  if (transform == Transform::step) return margin > 0 ? 1.0F : 0.0F;
  return margin;
}

// Of equals, the first.
KINDLING_HOST_DEVICE inline int32_t index_of_largest(RowNumbers row) {
  int32_t largest = 0;
  for (int32_t index = 1; index < row.count; ++index) {
    if (row[index] > row[largest]) largest = index;
  }
  return largest;
}

KINDLING_HOST_DEVICE inline void subtract_largest(RowNumbers row) {
  float largest = row[0];
  for (int32_t index = 1; index < row.count; ++index) largest = math::max(largest, row[index]);
  for (int32_t index = 0; index < row.count; ++index) row[index] -= largest;
}

KINDLING_HOST_DEVICE inline void divide_by_total(RowNumbers row) {
  double total = 0;
  for (int32_t index = 0; index < row.count; ++index) total += row[index];
  for (int32_t index = 0; index < row.count; ++index) {
    row[index] = math::canonical(row[index] / static_cast<float>(total));
  }
}

// By insertion, since few are out of order.
KINDLING_HOST_DEVICE inline void sort_row(RowNumbers row) {
  for (int32_t next = 1; next < row.count; ++next) {
    const float value = row[next];
    int32_t place = next;
    for (; place > 0 && value < row[place - 1]; --place) row[place] = row[place - 1];
    row[place] = value;
  }
}

// In place. A class is left in the row's first number.
KINDLING_HOST_DEVICE inline void transform_row(Transform transform, RowNumbers row) {
  switch (transform) {
    case Transform::probabilities:
      subtract_largest(row);
      for (int32_t index = 0; index < row.count; ++index) row[index] = math::exp(row[index]);
      return divide_by_total(row);
    case Transform::likeliest_class:
      row[0] = static_cast<float>(index_of_largest(row));
      return;
    case Transform::sorted:
      return sort_row(row);
    case Transform::summed_gaps:
      for (int32_t index = 1; index < row.count; ++index) {
        row[index] = math::canonical(row[index - 1] + ExpectileLoss::gap(row[index]));
      }
      return;
    default:
      for (int32_t index = 0; index < row.count; ++index) {
        row[index] = transform_margin(transform, row[index]);
      }
  }
}

}  // namespace kindling
