#pragma once

#include "cuda/data/matrix_view.h"
#include "math/bits.h"

namespace kindling::cuda {

// A Split, as much as a kernel needs to send rows left or right.
struct Route {
  FeatureBins bins;
  CodeColumn column;       // in a dense matrix
  int64_t first_set_word;  // of a bit for each bin that goes right, or -1 for a numeric feature
  uint32_t first_right_bin;
  bool default_left;

  KINDLING_HOST_DEVICE bool goes_left(uint32_t code, const uint32_t* sets) const {
    if (code == static_cast<uint32_t>(bins.bin_count)) return default_left;
    return first_set_word < 0 ? code < first_right_bin : !test_bit(sets + first_set_word, code);
  }
};

}  // namespace kindling::cuda
