#pragma once

#include <vector>

#include "numeric/backend.h"

namespace kindling::numeric {

// Each of this worker's rows with its nearest of a growing list of centres. Totals are those of
// all workers, so each must ask for them.
class Assignment {
 public:
  Assignment(const Fit& fit, Points& points) : fit_(fit), points_(points) {}

  // Makes a pass, which measures only the new centres.
  void add_centers(const Matrix& centers);

  // Makes a pass on the host, which measures each row against its own centre in doubles.
  void measure_again(const Matrix& centers);

  // The row's weight times its squared distance.
  double cost(int64_t row) const { return fit_.table.targets().weight(row) * distances_[row]; }

  double cost() const;
  std::vector<int64_t> sizes() const;
  std::vector<double> weights() const;

 private:
  const Fit& fit_;
  Points& points_;
  int32_t center_count_ = 0;
  Buffer<int32_t> clusters_;
  Buffer<double> distances_;
};

}  // namespace kindling::numeric
