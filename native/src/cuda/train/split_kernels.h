#pragma once

#include "cuda/data/matrix_view.h"
#include "cuda/runtime/sizes.h"
#include "cuda/runtime/stream.h"
#include "math/gain.h"

namespace kindling::cuda {

// A split of one node, named as in split_candidates.h. A gain of zero means that there is none.
struct Candidate {
  GradientSum left;
  float gain;
  int32_t feature;
  int32_t position;
  int32_t default_left;
};

// A node's best candidate, and its sum over the rows that lack that feature.
struct ChosenSplit {
  Candidate candidate;
  GradientSum missing;
};

// A node's features, by how many threads search each.
struct FeatureList {
  static constexpr int32_t most_narrow_bins = 8;

  int64_t first;   // in SplitSearchView::listed, where the three kinds follow each other
  int32_t narrow;  // few bins: a thread each
  int32_t wide;    // a warp each
  int32_t sorted;  // categories that are split into sets: a block each

  KINDLING_HOST_DEVICE int32_t narrow_tiles() const {
    return static_cast<int32_t>(divide_up(narrow, warp_size));
  }
  KINDLING_HOST_DEVICE int32_t tiles() const { return narrow_tiles() + wide + sorted; }
};

// One node's search. Each of its tiles gives one Candidate.
struct SplitJob {
  const GradientSum* histogram;
  GradientSum total;
  WeightBounds bounds;
  FeatureList features;
  int64_t first_tile;
};

// What the searches of one level share.
struct SplitSearchView {
  GainRules rules;
  int32_t max_category_threshold;
  const FeatureBins* features;
  const int8_t* monotone;  // or null
  const int32_t* listed;
  const int32_t* first_keys;  // where a feature's bins lie among a job's keys; -1 if not sorted
  int64_t keys_per_job;
  int32_t most_sorted_bins;

  KINDLING_HOST_DEVICE int32_t set_words() const {
    return static_cast<int32_t>(divide_up(most_sorted_bins, 32));
  }
};

// Writes each job's best, and its set_words() words of `sets`. If the best is of a sorted feature,
// they have a bit for each of the `position` bins that come first in order. No job lists more
// sorted features than most_sorted.
void search_splits(Stream& stream, const SplitSearchView& view, const Jobs<SplitJob>& jobs,
                   int32_t most_sorted, ChosenSplit* best, uint32_t* sets);

}  // namespace kindling::cuda
