#include "tree/feature_chooser.h"

#include <algorithm>

namespace kindling {
namespace {

bool contains(const std::vector<int32_t>& ascending, int32_t feature) {
  return std::binary_search(ascending.begin(), ascending.end(), feature);
}

}  // namespace

FeatureChooser::FeatureChooser(const TreeOptions& options, const Cuts& cuts)
    : options_(options), all_{{}, static_cast<uint32_t>(cuts.feature_count())} {
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    if (cuts.bin_count(feature) > 0) all_.features.push_back(feature);
  }
}

// Keeps max(1, floor(share * n)) of the n features, and returns that number. Each is taken with
// probability still wanted / still to come, which makes every subset equally likely in whatever
// order they come. The empty ones come last.
uint32_t FeatureChooser::draw(const Sample& from, float share, RandomKey random,
                              std::vector<int32_t>& chosen) {
  chosen = from.features;
  if (share >= 1) return from.size;
  uint32_t to_come = from.size;
  const auto wanted = std::max(1U, static_cast<uint32_t>(share * static_cast<float>(to_come)));
  uint32_t taken = 0;
  for (const int32_t feature : from.features) {
    chosen[taken] = feature;  // and kept only if counted, since a branch would be mispredicted
    taken += random.below(feature, to_come--) < wanted - taken ? 1 : 0;
  }
  chosen.resize(taken);
  return wanted;
}

void FeatureChooser::start_tree(RandomKey tree_random) {
  random_ = tree_random;
  if (const float share = options_.column_sample_by_tree; share < 1) {
    tree_.size = draw(all_, share, random_.with(RandomUse::tree_columns), tree_.features);
  }
  levels_.clear();
  forget_choices();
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

Span<const int32_t> FeatureChooser::choose(int32_t node, int32_t depth) {
  const Sample& level = level_sample(depth);
  const bool constrained = node > 0 && !options_.interaction_groups.empty();
  if (options_.column_sample_by_node >= 1 && !constrained) return level.features;
  if (choice_count_ == choices_.size()) choices_.emplace_back();
  std::vector<int32_t>& storage = choices_[choice_count_++];
  draw(level, options_.column_sample_by_node, node_randoms_[node].with(RandomUse::node_columns),
       storage);
  if (constrained) keep_interacting(node, storage);
  return storage;
}

const FeatureChooser::Sample& FeatureChooser::level_sample(int32_t depth) {
  if (options_.column_sample_by_level >= 1) return tree_sample();
  while (size_of(levels_) <= depth) {
    const RandomKey random = random_.with(RandomUse::level_columns).with(levels_.size());
    Sample& level = levels_.emplace_back();
    level.size = draw(tree_sample(), options_.column_sample_by_level, random, level.features);
  }
  return levels_[depth];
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
