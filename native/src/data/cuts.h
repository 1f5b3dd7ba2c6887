#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "common/span.h"

namespace kindling {

// How each feature's values map to codes, and where its bins lie in a histogram. All workers hold
// the same cuts.
//
// A numeric feature's bin b holds the values below values(f)[b] and not below the cut before it. A
// categorical feature's bin b holds the category values(f)[b]. A feature with missing values has
// one more code, bin_count(f), and a slot for it in the histogram.
class Cuts {
 public:
  // Rows are counted over all workers, and only those of positive weight.
  explicit Cuts(int64_t weighted_rows) : weighted_rows_(weighted_rows) {}

  void reserve(int64_t features);
  void add_feature(const std::vector<float>& values, bool categorical, int64_t present_rows);

  // The same, but with no bins for some features, which ascend. No tree can then split on those.
  Cuts without(Span<const int32_t> features) const;

  int32_t feature_count() const { return static_cast<int32_t>(features_.size()); }
  bool is_categorical(int32_t feature) const { return features_[feature].categorical; }
  int32_t bin_count(int32_t feature) const { return features_[feature].bin_count; }
  int32_t code_count(int32_t feature) const { return offsets_[feature + 1] - offsets_[feature]; }

  int64_t weighted_rows() const { return weighted_rows_; }
  int64_t present_rows(int32_t feature) const { return features_[feature].present_rows; }
  double entries_per_row() const;  // present values, on average

  int32_t first_slot(int32_t feature) const { return offsets_[feature]; }
  Span<const int32_t> first_slots() const { return offsets_; }
  int32_t slot_count() const { return offsets_.back(); }

  Span<const float> values(int32_t feature) const {
    return {values_.data() + offsets_[feature], bin_count(feature)};
  }

  const std::vector<float>& values_by_slot() const { return values_; }

  // The threshold that sends left exactly the bins below `bin`.
  float threshold(int32_t feature, int32_t bin) const {
    return bin == 0 ? std::numeric_limits<float>::lowest() : values(feature)[bin - 1];
  }

  // The cuts ignore rows of weight zero, whose values may then have no bin. They get a near one.
  uint32_t code(int32_t feature, float value) const {
    const Span<const float> cuts = values(feature);
    if (std::isnan(value) || cuts.empty()) return code_count(feature) - 1;
    if (!is_categorical(feature)) {
      return std::upper_bound(cuts.begin(), cuts.end() - 1, value) - cuts.begin();
    }
    const auto guess = static_cast<int32_t>(std::clamp<float>(value, 0, cuts.size() - 1));
    if (cuts[guess] == value) return guess;
    return std::lower_bound(cuts.begin(), cuts.end() - 1, value) - cuts.begin();
  }

 private:
  struct Feature {
    int64_t present_rows;
    int32_t bin_count;
    bool categorical;
  };

  int64_t weighted_rows_;
  std::vector<Feature> features_;
  std::vector<int32_t> offsets_{0};
  std::vector<float> values_;  // by slot
};

}  // namespace kindling
