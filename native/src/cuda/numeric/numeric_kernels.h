// Every pointer here is to device memory.
#pragma once

#include "cuda/runtime/stream.h"
#include "kindling.h"
#include "numeric/arithmetic.h"

namespace kindling::cuda {

struct TiledRows {
  const float* values;
  int64_t rows;
  int64_t columns;
  const float* weights;  // or null
};

// A numeric::ProductGrid, and the rows' labels if it has them.
struct DigitGrid {
  const double* origins;
  const double* scales;
  int32_t values;
  int32_t digits;
  const float* labels;
};

// Adds to a square of values * digits, on and above its diagonal.
void add_products(Stream& stream, const TiledRows& rows, const DigitGrid& grid,
                  numeric::ProductSum* square);

// One column of several consecutive centres, which a thread reads at once.
struct alignas(16) CenterGroup {
  static constexpr int32_t size = 8;
  float values[size];
};

struct DeviceCenters {
  const CenterGroup* groups;  // each group's columns in turn; the last centre fills up its group
  const double* exact;        // row-major
  int32_t count;
};

// `distances` may be null.
void find_nearest(Stream& stream, const TiledRows& rows, const DeviceCenters& centers,
                  int32_t* clusters, double* distances);

// The sums of a numeric::ClusterGrid.
struct ClusterSums {
  numeric::ClusterSum* sums;
  int32_t clusters;
  const double* scales;
  double base;
};

// Takes each row whose cluster has changed out of the old sums, unless that cluster is -1, and
// adds it to the new.
void move_rows(Stream& stream, const TiledRows& rows, const int32_t* before, const int32_t* after,
               const ClusterSums& sums);

void project(Stream& stream, const TiledRows& rows, const KindlingProjection& projection,
             double* output);

}  // namespace kindling::cuda
