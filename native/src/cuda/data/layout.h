#pragma once

#include <vector>

#include "cuda/data/matrix_view.h"
#include "cuda/runtime/device.h"
#include "data/cuts.h"

namespace kindling::cuda {

// How a table's codes lie on the device. It never changes a model.
struct Layout {
  // Chooses the smaller of the dense and the sparse form.
  Layout(const Cuts& cuts, const Device& device);

  int32_t row_words() const { return groups.back().first_word + groups.back().row_words; }
  int32_t slot_count() const { return groups.back().first_slot + groups.back().slot_count; }

  int32_t shared_slots;  // the most that a block's shared memory holds
  bool sparse = false;
  double entries_per_row = 0;  // present values, on average
  std::vector<FeatureGroup> groups;
  std::vector<FeatureBins> features;
};

}  // namespace kindling::cuda
