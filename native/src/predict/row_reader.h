#pragma once

#include <vector>

#include "data/batch.h"
#include "predict/forest.h"

namespace kindling {

// Rows that hold a value, or NaN, for each of a forest's slots.
struct Rows {
  const float* values;
  int64_t count;
  int64_t width;

  const float* operator[](int64_t row) const { return values + row * width; }
};

// One row's values by slot, or by feature if `features` gives each slot's feature.
struct Row {
  const float* values;
  const int32_t* features;
};

// Turns blocks of any batch into Rows. It checks every value, and stores only those of the slots.
// Each thread has its own.
class RowReader {
 public:
  RowReader(const Forest& forest, const Batch& batch) : forest_(forest), batch_(batch) {}

  // They are valid until the next call.
  Rows read(int64_t begin, int64_t end);

  // As read, but the caller's memory is not checked where it serves as it stands. That spares a
  // pass to one who looks for infinities anyway, and who calls read to have one refused.
  Rows read_unchecked(int64_t begin, int64_t end);

 private:
  void read_sparse(int64_t begin, int64_t end);
  void read_dense(int64_t begin, int64_t end);

  const Forest& forest_;
  const Batch& batch_;
  std::vector<float> values_;
  std::vector<float> scratch_;
  std::vector<int64_t> written_;  // the places in values_ that the last sparse block filled
};

}  // namespace kindling
