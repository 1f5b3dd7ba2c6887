// What every backend computes from a row, for the host and the GPU alike.
#pragma once

#include "math/fixed_point.h"
#include "math/scalar.h"

namespace kindling::numeric {

// Kernels take rows in tiles, each stored column by column, so that a lane of a vector or of a warp
// holds one row. A row's own sums then run over its columns in order on every device.
constexpr int32_t tile_rows = 32;

KINDLING_HOST_DEVICE inline int64_t tile_index(int64_t row, int64_t column, int64_t columns) {
  return (row / tile_rows * columns + column) * tile_rows + row % tile_rows;
}

KINDLING_HOST_DEVICE inline int64_t tiled_size(int64_t rows, int64_t columns) {
  return (rows + tile_rows - 1) / tile_rows * tile_rows * columns;
}

// ---- Products of columns ----

// A value on its column's grid is an integer of at most 2^digit_bits, so that the products of 128
// rows add up exactly in a double. A second digit holds what the first one rounds away.
constexpr int32_t digit_bits = 22;
constexpr double digit_base = 0x1p23;

KINDLING_HOST_DEVICE inline double nearest_integer(double value) {
  return (value + conversion_offset) - conversion_offset;
}

KINDLING_HOST_DEVICE inline double to_grid(float value, double origin, double scale,
                                           double root_weight) {
  return (value - origin) * root_weight * scale;
}

KINDLING_HOST_DEVICE inline double second_digit(double on_grid) {
  return nearest_integer((on_grid - nearest_integer(on_grid)) * digit_base);
}

// The integer high * 2^low_bits + low. Sums combine by adding their words.
struct ProductSum {
  static constexpr int32_t low_bits = 24;

  KINDLING_HOST_DEVICE static ProductSum of(int64_t amount) {
    return {amount >> low_bits, amount & ((int64_t{1} << low_bits) - 1)};
  }

  KINDLING_HOST_DEVICE void operator+=(ProductSum other) {
    high += other.high;
    low += other.low;
  }

  // Carries first, since how the words share the number depends on how the rows were grouped.
  double value() const {
    const ProductSum carried = of(low);
    return static_cast<double>(high + carried.high) * (1 << low_bits) +
           static_cast<double>(carried.low);
  }

  int64_t high;
  int64_t low;
};

// ---- Clusters ----

struct Nearest {
  int32_t center;
  double distance;  // squared
};

// Squared distances are summed in float32. If the least has overflowed, or is so small that it may
// have underflowed, the row is measured again by nearest_in_doubles.
KINDLING_HOST_DEVICE inline bool is_reliable(float distance) {
  return distance >= 0x1p-100F && distance < math::infinity<float>();
}

// `point` is a row's first value in its tile.
KINDLING_HOST_DEVICE inline Nearest nearest_in_doubles(const float* point, const double* centers,
                                                       int32_t count, int64_t columns) {
  Nearest nearest{0, math::infinity<double>()};
  for (int32_t center = 0; center < count; ++center, centers += columns) {
    double distance = 0;
    for (int64_t column = 0; column < columns && distance < nearest.distance; ++column) {
      distance += math::square(point[column * tile_rows] - centers[column]);
    }
    if (distance < nearest.distance) nearest = {center, distance};
  }
  return nearest;
}

// The number high + low / base, for the base of a ClusterGrid. A row always gives the same two
// integers, so one that changes its cluster can be taken out of the old sum exactly.
struct ClusterSum {
  KINDLING_HOST_DEVICE static ClusterSum of(float value, float weight, double scale, double base) {
    const double scaled = double{value} * weight * scale;
    const double high = nearest_integer(scaled);
    return {round_to_integer(high), round_to_integer((scaled - high) * base)};
  }

  KINDLING_HOST_DEVICE ClusterSum operator-() const { return {-high, -low}; }
  KINDLING_HOST_DEVICE void operator+=(ClusterSum other) {
    high += other.high;
    low += other.low;
  }

  int64_t high;
  int64_t low;
};

}  // namespace kindling::numeric
