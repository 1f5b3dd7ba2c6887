#pragma once

#include <cstdint>
#include <vector>

#include "common/span.h"
#include "kindling.h"

namespace kindling {

// A trained tree: the owning twin of KindlingTree, which describes the arrays.
struct Tree {
  // Trusts the view's counts and pointers.
  static Tree copy_of(const KindlingTree& view) {
    const int64_t nodes = view.node_count;
    const auto copy = [](const auto* values, int64_t count) {
      return std::vector(values, values + count);
    };
    return {view.output,
            view.leaf_size,
            view.weight,
            copy(view.left_children, nodes),
            copy(view.right_children, nodes),
            copy(view.features, nodes),
            copy(view.thresholds, nodes),
            copy(view.default_left, nodes),
            copy(view.categorical, nodes),
            copy(view.category_offsets, nodes + 1),
            copy(view.categories, view.category_count),
            copy(view.leaf_values, nodes * view.leaf_size),
            copy(view.base_weights, nodes * view.leaf_size),
            copy(view.gains, nodes),
            copy(view.covers, view.covers == nullptr ? 0 : nodes)};
  }

  int32_t node_count() const { return static_cast<int32_t>(left_children.size()); }
  bool is_leaf(int32_t node) const { return left_children[node] < 0; }

  Span<const int32_t> categories_of(int32_t node) const {
    return {categories.data() + category_offsets[node],
            category_offsets[node + 1] - category_offsets[node]};
  }

  KindlingTree view() const {
    return {node_count(),
            output,
            leaf_size,
            weight,
            left_children.data(),
            right_children.data(),
            features.data(),
            thresholds.data(),
            default_left.data(),
            categorical.data(),
            category_offsets.data(),
            categories.data(),
            size_of(categories),
            leaf_values.data(),
            base_weights.data(),
            gains.data(),
            covers.empty() ? nullptr : covers.data()};
  }

  int32_t output = 0;
  int32_t leaf_size = 1;
  float weight = 1;
  std::vector<int32_t> left_children;
  std::vector<int32_t> right_children;
  std::vector<int32_t> features;
  std::vector<float> thresholds;
  std::vector<uint8_t> default_left;
  std::vector<uint8_t> categorical;
  std::vector<int64_t> category_offsets;
  std::vector<int32_t> categories;
  std::vector<float> leaf_values;
  std::vector<float> base_weights;
  std::vector<float> gains;
  std::vector<float> covers;
};

}  // namespace kindling
