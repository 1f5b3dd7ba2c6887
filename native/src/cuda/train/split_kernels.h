#pragma once

#include "cuda/data/matrix_view.h"
#include "cuda/runtime/sizes.h"
#include "cuda/runtime/stream.h"
#include "math/gain.h"
#include "math/random.h"

namespace kindling::cuda {

// A split of one node, named as in split_candidates.h. A gain of zero means that there is none.
struct Candidate {
  float gain;
  int32_t feature;
  int32_t position;
  int32_t default_left;
};

// A node's features, by how many threads search each.
struct FeatureList {
  static constexpr int32_t most_narrow_bins = 8;

  int64_t first;   // in SplitSearchView::listed, where the three kinds follow each other
  int32_t sorted;  // categories that are split into sets: a block each
  int32_t wide;    // a warp each
  int32_t narrow;  // few bins: a thread each

  KINDLING_HOST_DEVICE int32_t blocks() const {
    return sorted +
           static_cast<int32_t>(divide_up(wide + divide_up(narrow, warp_size), warps_per_block));
  }
};

// One node's search. Its tiles are blocks.
struct SplitJob {
  int64_t histogram;  // its place among the sums
  FeatureList features;
  RandomKey random;  // for its thresholds
  int64_t first_tile;
};

// What the searches of one level share.
struct SplitSearchView {
  GainRules rules;
  int32_t max_category_threshold;
  bool random_thresholds;
  int32_t outputs;
  int32_t slots;
  const GradientSum* sums;
  const FeatureBins* features;
  const int8_t* monotone;     // or null
  const int32_t* first_keys;  // where a feature's bins lie among a job's keys; -1 if not sorted
  int64_t keys_per_job;
  int32_t most_sorted_bins;

  const int32_t* listed;
  const GradientSum* totals;   // for each job and output
  const WeightBounds* bounds;  // likewise
  uint32_t* finished_blocks;   // for each job, and zero at the start

  KINDLING_HOST_DEVICE int32_t set_words() const {
    return static_cast<int32_t>(divide_up(most_sorted_bins, 32));
  }
};

// Each job's best split. The arrays follow each other, so that one copy brings back all.
struct ChosenSplits {
  // For each job and output, the sums of the rows that go left, and of those that lack the feature.
  GradientSum* left;
  GradientSum* missing;
  Candidate* candidates;

  // set_words() for each job. A split of a sorted feature has a bit for each of the `position` bins
  // that come first in order.
  uint32_t* sets;

  static int64_t bytes(const SplitSearchView& view, int64_t jobs) {
    return jobs * static_cast<int64_t>(2 * sizeof(GradientSum) * view.outputs + sizeof(Candidate) +
                                       sizeof(uint32_t) * view.set_words());
  }

  static ChosenSplits at(void* memory, const SplitSearchView& view, int64_t jobs) {
    auto* sums = static_cast<GradientSum*>(memory);
    auto* candidates = reinterpret_cast<Candidate*>(sums + 2 * jobs * view.outputs);
    return {sums, sums + jobs * view.outputs, candidates,
            reinterpret_cast<uint32_t*>(candidates + jobs)};
  }
};

// Every job must have a feature.
void search_splits(Stream& stream, const SplitSearchView& view, const Jobs<SplitJob>& jobs,
                   const ChosenSplits& chosen);

}  // namespace kindling::cuda
