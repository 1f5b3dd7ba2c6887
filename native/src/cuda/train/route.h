#pragma once

#include "cuda/data/matrix_view.h"
#include "math/bits.h"

namespace kindling::cuda {

// A Split, as much as a kernel needs to send rows left or right.
struct Route {
  int32_t feature;
  uint32_t first_right_bin;
  int64_t first_set_word;  // of a bit for each bin that goes right, or -1 for a numeric feature
  bool default_left;
};

class Router {
 public:
  KINDLING_HOST_DEVICE Router(const MatrixView& matrix, const Route& route, const uint32_t* sets)
      : column_(matrix, route.feature),
        set_(route.first_set_word < 0 ? nullptr : sets + route.first_set_word),
        first_right_bin_(route.first_right_bin),
        default_left_(route.default_left) {}

  KINDLING_HOST_DEVICE bool goes_left(uint32_t row) const {
    const uint32_t code = column_(row);
    if (code == column_.missing_code()) return default_left_;
    return set_ == nullptr ? code < first_right_bin_ : !test_bit(set_, code);
  }

 private:
  ColumnReader column_;
  const uint32_t* set_;
  uint32_t first_right_bin_;
  bool default_left_;
};

}  // namespace kindling::cuda
