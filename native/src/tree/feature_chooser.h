#pragma once

#include <vector>

#include "common/span.h"
#include "math/random.h"
#include "tree/tree_options.h"

namespace kindling {

// Decides which features each node may split on: column sampling by tree, level and node, each
// drawn from the one before, and then interaction constraints.
class FeatureChooser {
 public:
  FeatureChooser(const TreeOptions& options, int32_t feature_count);

  void start_tree(RandomKey tree_random);
  void add_split(int32_t node, int32_t left_child, int32_t feature);

  // Ascending. The result may be in `storage`, and otherwise lasts until the next tree.
  Span<const int32_t> choose(int32_t node, int32_t depth, std::vector<int32_t>& storage);

 private:
  const std::vector<int32_t>& level_features(int32_t depth);
  void keep_interacting(int32_t node, std::vector<int32_t>& features) const;

  const TreeOptions& options_;
  RandomKey random_;
  std::vector<int32_t> all_features_;
  std::vector<int32_t> tree_features_;
  std::vector<std::vector<int32_t>> level_features_;

  // Each is keyed on its node's path from the root, so nodes may be expanded in any order.
  std::vector<RandomKey> node_randoms_;
  std::vector<std::vector<int32_t>> path_features_;  // for each node, ascending
};

}  // namespace kindling
