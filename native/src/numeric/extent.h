#pragma once

#include <vector>

#include "numeric/backend.h"

namespace kindling::numeric {

// The bounds of all workers' rows of positive weight, from which a grid is chosen.
struct Extent {
  // The greatest distance of a column's values from a point.
  double reach(int64_t column, double origin) const;

  int64_t rows = 0;
  float lightest = 0;
  float heaviest = 0;
  std::vector<float> lowest;  // of each feature, then of the label if asked for, then of the one
  std::vector<float> highest;
  std::vector<float> smallest;  // the least magnitude other than zero, or infinity
};

// Makes the first pass, which checks every value. Fails if no row has weight.
Extent find_extent(const Fit& fit, bool labelled);

// The greatest power of two that keeps `bound` below 2^bits.
double scale_within(double bound, int32_t bits);

}  // namespace kindling::numeric
