#pragma once

#include <vector>

#include "common/span.h"
#include "data/cuts.h"
#include "math/random.h"
#include "tree/tree_options.h"

namespace kindling {

// Decides which features each node may split on: column sampling by tree, level and node, each
// drawn from the one before, and then interaction constraints. Features that no row has take part
// in the draws, but are never listed, so they cost nothing.
class FeatureChooser {
 public:
  FeatureChooser(const TreeOptions& options, const Cuts& cuts);

  void start_tree(RandomKey tree_random);
  void add_split(int32_t node, int32_t left_child, int32_t feature);

  // Ascending. The result lasts until forget_choices.
  Span<const int32_t> choose(int32_t node, int32_t depth);
  void forget_choices() { choice_count_ = 0; }

  RandomKey threshold_random(int32_t node) const {
    return node_randoms_[node].with(RandomUse::thresholds);
  }

 private:
  struct Sample {
    std::vector<int32_t> features;
    uint32_t size;  // with the empty ones
  };

  static uint32_t draw(const Sample& from, float share, RandomKey random,
                       std::vector<int32_t>& chosen);
  const Sample& tree_sample() const { return options_.column_sample_by_tree < 1 ? tree_ : all_; }
  const Sample& level_sample(int32_t depth);
  void keep_interacting(int32_t node, std::vector<int32_t>& features) const;

  const TreeOptions& options_;
  RandomKey random_;
  Sample all_;
  Sample tree_{};
  std::vector<Sample> levels_;
  std::vector<std::vector<int32_t>> choices_;  // kept for their memory
  size_t choice_count_ = 0;

  // Each is keyed on its node's path from the root, so nodes may be expanded in any order.
  std::vector<RandomKey> node_randoms_;
  std::vector<std::vector<int32_t>> path_features_;  // for each node, ascending
};

}  // namespace kindling
