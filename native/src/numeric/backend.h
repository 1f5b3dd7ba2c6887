#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "common/context.h"
#include "numeric/arithmetic.h"
#include "numeric/matrix.h"
#include "numeric/table.h"

namespace kindling::numeric {

// Turns a row into digits, by to_grid. Its values are its features, then its label if it is
// labelled, and then the constant one. All the first digits come before the second ones.
struct ProductGrid {
  int64_t values() const { return size_of(scales); }
  int64_t width() const { return values() * digits; }

  bool labelled = false;
  int32_t digits = 1;
  std::vector<double> origins;
  std::vector<double> scales;  // powers of two
};

// Turns a row into ClusterSums. Its values are its features, and then the constant one.
struct ClusterGrid {
  int64_t values() const { return size_of(scales); }

  double base = 1;
  std::vector<double> scales;  // powers of two
};

// A table's rows, held where they are quick to measure against centres.
class Points {
 public:
  virtual ~Points() = default;

  // Writes each row's nearest centre and, unless `distances` is null, its squared distance.
  virtual void find_nearest(const Matrix& centers, int32_t* clusters, double* distances) = 0;

  // Moves each row to its nearest centre, and gives every cluster's sum of each of the grid's
  // values. The grid and the number of centres must be those of the call before.
  virtual std::vector<ClusterSum> regroup(const Matrix& centers, const ClusterGrid& grid) = 0;
};

// The passes over one worker's table. Every device gives the same bits.
class Backend {
 public:
  virtual ~Backend() = default;

  // A square of the grid's width. On and above the diagonal are the sums of two digits' products.
  virtual std::vector<ProductSum> sum_products(const ProductGrid& grid) = 0;

  virtual std::unique_ptr<Points> hold_points() = 0;

  // These two make one pass, and hold nothing. The origin is not null.
  virtual void assign(const Matrix& centers, int32_t* clusters) = 0;
  virtual void project(const KindlingProjection& projection, double* output) = 0;
};

// What a fit works with.
struct Fit {
  const Table& table;
  Backend& backend;
  const Context& context;
  std::function<void()> poll;  // throws if the caller wants to stop
};

}  // namespace kindling::numeric
