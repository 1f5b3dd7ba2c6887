#include "tree/feature_chooser.h"

#include <algorithm>
#include <numeric>

namespace kindling {
namespace {

bool contains(const std::vector<int32_t>& ascending, int32_t feature) {
  return std::binary_search(ascending.begin(), ascending.end(), feature);
}

// Keeps max(1, floor(share * n)) of the n features, in order. Each is taken with probability
// still wanted / still to come, which makes every subset equally likely.
std::vector<int32_t> sample(const std::vector<int32_t>& features, float share, RandomKey random) {
  if (share >= 1) return features;
  auto to_come = static_cast<uint32_t>(features.size());
  const auto wanted = std::max<size_t>(1, static_cast<size_t>(share * static_cast<float>(to_come)));
  std::vector<int32_t> chosen;
  chosen.reserve(wanted);
  for (const int32_t feature : features) {
    if (random.below(feature, to_come--) < wanted - chosen.size()) chosen.push_back(feature);
  }
  return chosen;
}

}  // namespace

FeatureChooser::FeatureChooser(const TreeOptions& options, int32_t feature_count)
    : options_(options), all_features_(feature_count) {
  std::iota(all_features_.begin(), all_features_.end(), 0);
}

void FeatureChooser::start_tree(RandomKey tree_random) {
  random_ = tree_random;
  tree_features_ =
      sample(all_features_, options_.column_sample_by_tree, random_.with(RandomUse::tree_columns));
  level_features_.clear();
  node_randoms_.assign(1, random_.with(RandomUse::node_columns));
  path_features_.assign(1, {});
}

void FeatureChooser::add_split(int32_t node, int32_t left_child, int32_t feature) {
  node_randoms_.resize(left_child + 2);
  for (const int32_t side : {0, 1})
    node_randoms_[left_child + side] = node_randoms_[node].with(side);
  if (options_.interaction_groups.empty()) return;
  std::vector<int32_t> path = path_features_[node];
  if (!contains(path, feature)) {
    path.insert(std::upper_bound(path.begin(), path.end(), feature), feature);
  }
  path_features_.resize(left_child + 2, path);
}

Span<const int32_t> FeatureChooser::choose(int32_t node, int32_t depth,
                                           std::vector<int32_t>& storage) {
  const std::vector<int32_t>& level = level_features(depth);
  const bool constrained = node > 0 && !options_.interaction_groups.empty();
  if (options_.column_sample_by_node >= 1 && !constrained) return level;
  storage = sample(level, options_.column_sample_by_node,
                   node_randoms_[node].with(RandomUse::node_columns));
  if (constrained) keep_interacting(node, storage);
  return storage;
}

const std::vector<int32_t>& FeatureChooser::level_features(int32_t depth) {
  if (options_.column_sample_by_level >= 1) return tree_features_;
  while (size_of(level_features_) <= depth) {
    const RandomKey random = random_.with(RandomUse::level_columns).with(level_features_.size());
    level_features_.push_back(sample(tree_features_, options_.column_sample_by_level, random));
  }
  return level_features_[depth];
}

// A node may use the features on its path, and those of any group that holds the whole path.
void FeatureChooser::keep_interacting(int32_t node, std::vector<int32_t>& features) const {
  const std::vector<int32_t>& path = path_features_[node];
  std::vector<int32_t> allowed = path;
  for (const std::vector<int32_t>& group : options_.interaction_groups) {
    if (std::includes(group.begin(), group.end(), path.begin(), path.end())) {
      allowed.insert(allowed.end(), group.begin(), group.end());
    }
  }
  std::sort(allowed.begin(), allowed.end());
  const auto is_barred = [&](int32_t feature) { return !contains(allowed, feature); };
  features.erase(std::remove_if(features.begin(), features.end(), is_barred), features.end());
}

}  // namespace kindling
