#pragma once

#include <vector>

#include "common/span.h"
#include "math/gain.h"
#include "math/random.h"

namespace kindling {

// The best way found to split a node, in terms of bins.
//
// Ties have a total order: the lower feature wins, and within a feature the first candidate in the
// order of split_candidates.h.
struct Split {
  bool exists() const { return gain > 0; }
  bool is_categorical() const { return !right_bins.empty(); }

  // Of another feature's.
  bool beats(const Split& other) const {
    return gain > other.gain || (exists() && gain == other.gain && feature < other.feature);
  }

  float gain = 0;
  int32_t feature = 0;
  bool default_left = false;
  int32_t first_right_bin = 0;      // of a numeric feature
  std::vector<int32_t> right_bins;  // of a categorical one, ascending
  std::vector<GradientSum> left;    // for each output
};

// What holds for all the splits of one tree.
struct SplitRules {
  GainRules gain;
  int32_t max_categories_for_one_hot;
  int32_t max_category_threshold;
  Span<const int8_t> monotone;  // a direction for each feature, or empty
  bool random_thresholds = false;

  int32_t direction(int32_t feature) const { return monotone.empty() ? 0 : monotone[feature]; }
};

// A request for one node's best split.
struct SplitQuery {
  int32_t node;
  int32_t buffer;                   // for its histogram
  Span<const GradientSum> totals;   // for each output
  Span<const WeightBounds> bounds;  // for each output
  Span<const int32_t> features;     // those allowed, ascending
  Split* best;
  bool keeps_histogram = true;  // if not, no later task reads the buffer
  RandomKey random{};           // for its thresholds
};

}  // namespace kindling
