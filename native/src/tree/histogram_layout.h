#pragma once

#include <vector>

#include "data/cuts.h"
#include "math/fixed_point.h"

namespace kindling {

// Consecutive slots of a histogram on the host, with a plane of them for each output.
struct HistogramPart {
  GradientSum* at(int64_t output, int32_t slot) const {
    return sums + output * plane_size + (slot - first_slot);
  }

  GradientSum* sums;
  int32_t first_slot;
  int32_t plane_size;
};

// The same for a node with fewer rows than there are slots: only the slots that its rows reach.
struct SparseHistogram {
  const GradientSum* plane(int64_t output) const { return sums + output * slots.size(); }

  Span<const uint32_t> slots;  // ascending
  const GradientSum* sums;
};

// The features of a histogram in the order of their slots. A feature's index here is its place.
class HistogramLayout {
 public:
  enum class Kind : uint8_t {
    // Each bin's slot holds the sum of the bins up to it, which is the left side of a threshold.
    // Such sums subtract like any others, so a sibling's candidates need no pass of their own.
    running,
    indicator,  // a numeric feature of one bin, such as a sparse one-hot column
    numeric,
    categorical
  };

  struct Place {
    int32_t end_slot() const { return first_slot + bins; }

    int32_t feature;
    int32_t first_slot;
    int32_t bins;
    Kind kind;
    bool has_missing;

    // Up to here, places are of this kind, their features ascend and their bins have no gap.
    int32_t run_end;
  };

  struct Range {
    int32_t first;
    int32_t end;
    int32_t lowest_feature;
    int32_t highest_feature;
  };

  // `first_slots` is by feature. Numeric features of up to `most_running_codes` hold running sums.
  HistogramLayout(const Cuts& cuts, Span<const int32_t> slot_order, Span<const int32_t> first_slots,
                  int32_t outputs, int32_t most_running_codes);

  int32_t outputs() const { return outputs_; }
  int32_t feature_count() const { return feature_count_; }
  int32_t size() const { return static_cast<int32_t>(places_.size()) - 1; }

  // The place after the last has only a first slot.
  const Place& operator[](int32_t place) const { return places_[place]; }

  // Whether a list of features that all have bins has every such feature.
  bool is_every_feature(Span<const int32_t> features) const {
    return features.size() == features_with_bins_;
  }

  Range range(int32_t first, int32_t end) const;
  int32_t slot_count(Range places) const {
    return places_[places.end].first_slot - places_[places.first].first_slot;
  }

  // Into ranges of about equal slots, some of which may be empty.
  std::vector<Range> divide(Range places, int64_t count) const;

  // Which of the places from `first` to `end` has the slot.
  int32_t place_of(int32_t slot, int32_t first, int32_t end) const;

  // Turns the sums of bins into running sums, for the features that hold those.
  void accumulate(Range places, HistogramPart histogram) const;

 private:
  int32_t outputs_;
  int32_t feature_count_;
  int32_t features_with_bins_ = 0;
  bool has_running_sums_ = false;
  std::vector<Place> places_;
};

}  // namespace kindling
