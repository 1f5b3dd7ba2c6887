#pragma once

#include "cuda/primitives/search.h"

namespace kindling::cuda {

// What Cuts knows of one feature.
struct FeatureBins {
  int32_t first_slot;
  int32_t bin_count;
  int32_t code_count;
  int32_t group;
  bool categorical;

  // As Cuts::code. `cuts` holds every feature's values, by slot.
  KINDLING_HOST_DEVICE uint32_t code(const float* cuts, float value) const {
    if (value != value || bin_count == 0) return code_count - 1;
    const float* own = cuts + first_slot;
    return partition_point(bin_count - 1, [&](int32_t bin) {
      return categorical ? own[bin] < value : own[bin] <= value;
    });
  }
};

// Consecutive features whose histogram one block sums in shared memory. In the dense layout each
// group has its own row-major panel of codes, so a block reads nothing that it does not use.
struct FeatureGroup {
  static constexpr int32_t most_codes_per_word = 4;
  static constexpr int32_t most_row_words = 32;

  int32_t first_feature;
  int32_t feature_count;
  int32_t first_slot;
  int32_t slot_count;
  int32_t code_bits;   // 8, 16 or 32
  int32_t row_words;   // of 32 bits
  int32_t first_word;  // the row_words of all earlier groups

  KINDLING_HOST_DEVICE int32_t codes_per_word() const { return 32 / code_bits; }
  KINDLING_HOST_DEVICE uint32_t code_in(uint32_t word, int32_t place) const {
    const uint32_t shifted = word >> ((place * code_bits) % 32);
    const uint32_t code_mask = ~0U >> (32 - code_bits);
    return shifted & code_mask;
  }
};

// A DeviceMatrix's arrays.
struct MatrixView {
  int64_t rows;
  int32_t feature_count;
  int32_t group_count;
  const FeatureBins* features;
  const FeatureGroup* groups;
  const float* cuts;
  uint32_t* words;       // dense: the groups' panels
  int64_t* row_offsets;  // sparse, or else null
  int32_t* slots;        // sparse: each row's present values, ascending

  KINDLING_HOST_DEVICE uint32_t* panel(const FeatureGroup& group) const {
    return words + group.first_word * rows;
  }
};

// Reads one feature's code for any row.
class ColumnReader {
 public:
  KINDLING_HOST_DEVICE ColumnReader(const MatrixView& matrix, int32_t feature)
      : bins_(matrix.features[feature]),
        group_(matrix.groups[bins_.group]),
        row_offsets_(matrix.row_offsets),
        slots_(matrix.slots) {
    if (row_offsets_ != nullptr) return;
    const int32_t index = feature - group_.first_feature;
    words_ = matrix.panel(group_) + index / group_.codes_per_word();
    place_ = index % group_.codes_per_word();
  }

  KINDLING_HOST_DEVICE uint32_t missing_code() const { return bins_.bin_count; }

  KINDLING_HOST_DEVICE uint32_t operator()(int64_t row) const {
    if (row_offsets_ == nullptr) return group_.code_in(words_[row * group_.row_words], place_);
    const int32_t* slots = slots_ + row_offsets_[row];
    const auto count = static_cast<int32_t>(row_offsets_[row + 1] - row_offsets_[row]);
    const int32_t found =
        partition_point(count, [&](int32_t entry) { return slots[entry] < bins_.first_slot; });
    const int32_t code = found < count ? slots[found] - bins_.first_slot : bins_.code_count;
    return code < bins_.code_count ? code : bins_.code_count - 1;
  }

 private:
  FeatureBins bins_;
  FeatureGroup group_;
  const int64_t* row_offsets_;
  const int32_t* slots_;
  const uint32_t* words_ = nullptr;
  int32_t place_ = 0;
};

}  // namespace kindling::cuda
