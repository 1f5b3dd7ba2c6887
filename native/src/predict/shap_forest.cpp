#include "predict/shap_forest.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/error.h"
#include "predict/quadrature.h"

namespace kindling {
namespace {

// Why a tree cannot be explained, or nothing.
std::string find_obstacle(const ForestView& forest, const ForestTree& tree, const Tree& source) {
  if (tree.depth == 0) return "";
  if (source.covers.empty()) {
    return "it has no covers (sum_hessian), which XGBoost omits for vector leaves before 3.2";
  }
  if (tree.depth > ShapForest::max_depth) {
    return concatenate("its depth is ", tree.depth, ", and the limit is ", ShapForest::max_depth);
  }
  for (const int32_t id : Span<const int32_t>(forest.node_ids + tree.root, tree.node_count)) {
    const float cover = source.covers[id];
    if (!std::isfinite(cover) || cover < 0) {
      return concatenate("the cover (sum_hessian) of node ", id, " is ", cover);
    }
  }
  return "";
}

// A split that no row reached shares equally, as in XGBoost. No share is above 1, so that the
// walk's products cannot overflow.
float share_of(float child_cover, float split_cover) {
  return split_cover == 0 ? 0.5F : std::min(child_cover / split_cover, 1.0F);
}

}  // namespace

ShapForest::ShapForest(const Forest& forest, const std::vector<Tree>& trees) {
  const ForestView view = forest.view();
  for (int64_t index = 0; index < size_of(trees); ++index) {
    const ForestTree& tree = view.trees[index];
    trees_.push_back({size_of(edges_), size_of(terms_), size_of(means_), 0, 0});
    if (std::string obstacle = find_obstacle(view, tree, trees[index]); !obstacle.empty()) {
      obstacles_[index] = std::move(obstacle);
      continue;
    }
    const int32_t points = (add_edges(view, tree, trees[index].covers.data()) + 1) / 2;
    trees_.back().point_count = points;
    trees_.back().first_weight = first_weight_of(points);
    add_terms(view, tree);
    level_count_ = std::max(level_count_, tree.depth + 1);
    point_count_ = std::max(point_count_, points);
  }
}

std::vector<double> ShapForest::means(const Forest& forest, TreeRange range) const {
  std::vector<double> sums(forest.output_count());
  for (int64_t index = range.begin; index < range.end; ++index) {
    const ForestTree& tree = forest.trees()[index];
    for (int32_t component = 0; component < tree.leaf_size; ++component) {
      sums[tree.output + component] += means_[trees_[index].first_mean + component];
    }
  }
  return sums;
}

void ShapForest::check(TreeRange range) const {
  const auto found = obstacles_.lower_bound(range.begin);
  if (found == obstacles_.end() || found->first >= range.end) return;
  fail(KINDLING_STATUS_UNSUPPORTED, "Tree ", found->first,
       " has no contributions or interactions: ", found->second, ".");
}

// Returns the most distinct features on any path.
int32_t ShapForest::add_edges(const ForestView& forest, const ForestTree& tree,
                              const float* covers) {
  std::array<int32_t, max_depth + 1> slots{};     // of the current path, by level
  std::array<int32_t, max_depth + 1> distinct{};  // down to each level
  int32_t most_distinct = 0;
  std::vector<ShapEdge> pending;
  const auto open = [&](int32_t node, int32_t level) {
    const Node& split = forest.nodes[node];
    if (split.is_leaf()) return;
    int32_t previous = level - 1;
    while (previous > 0 && slots[previous] != split.slot) --previous;
    for (const int32_t child : {split.child + 1, split.child}) {
      const float share = share_of(covers[forest.node_ids[child]], covers[forest.node_ids[node]]);
      pending.push_back({node, child, level, previous, share});
    }
  };
  open(tree.root, 1);
  while (!pending.empty()) {
    const ShapEdge edge = pending.back();
    pending.pop_back();
    edges_.push_back(edge);
    slots[edge.level] = forest.nodes[edge.split].slot;
    distinct[edge.level] = distinct[edge.level - 1] + (edge.previous == 0 ? 1 : 0);
    most_distinct = std::max(most_distinct, distinct[edge.level]);
    open(edge.child, edge.level + 1);
  }
  return most_distinct;
}

int32_t ShapForest::first_weight_of(int32_t point_count) {
  const auto [entry, is_new] =
      first_weights_.try_emplace(point_count, static_cast<int32_t>(weights_.size()));
  if (is_new) {
    for (const QuadraturePoint& point : gauss_legendre(point_count)) {
      weights_.push_back(static_cast<float>(point.weight));
      positions_.push_back(ShapPosition::closest_to(point.position));
    }
  }
  return entry->second;
}

void ShapForest::add_terms(const ForestView& forest, const ForestTree& tree) {
  const ShapTree& table = trees_.back();
  means_.resize(table.first_mean + tree.leaf_size);
  const auto add_to_mean = [&](int32_t node, double reach) {
    if (!forest.nodes[node].is_leaf()) return;
    for (int32_t output = 0; output < tree.leaf_size; ++output) {
      means_[table.first_mean + output] += reach * forest.leaf_values(tree, node)[output];
    }
  };
  add_to_mean(tree.root, 1);

  std::array<float, max_depth + 1> kept{1};    // z of each level's feature
  std::array<double, max_depth + 1> reach{1};  // the product of all shares down to each level
  for (int64_t index = table.first_edge; index < size_of(edges_); ++index) {
    const ShapEdge& edge = edges_[index];
    kept[edge.level] = kept[edge.previous] * edge.share;
    reach[edge.level] = reach[edge.level - 1] * edge.share;
    add_to_mean(edge.child, reach[edge.level]);
    for (int32_t point = 0; point < table.point_count; ++point) {
      terms_.push_back(shap_terms(positions_[table.first_weight + point], kept[edge.previous],
                                  kept[edge.level]));
    }
  }
}

}  // namespace kindling
