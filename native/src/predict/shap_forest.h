#pragma once

#include <map>
#include <string>
#include <vector>

#include "predict/forest.h"
#include "predict/shap_terms.h"

namespace kindling {

// The tables that a ShapWalk reads beside a Forest.
class ShapForest {
 public:
  // A tree's tables grow with its nodes times its depth.
  static constexpr int32_t max_depth = 256;

  // `trees` are those that the forest was built from.
  ShapForest(const Forest& forest, const std::vector<Tree>& trees);

  // Fails if one of the trees cannot be explained. The others still can.
  void check(TreeRange range) const;
  bool explains(int64_t tree) const { return obstacles_.count(tree) == 0; }

  // For each output, the sum of the trees' cover-weighted means.
  std::vector<double> means(const Forest& forest, TreeRange range) const;

  // The sizes of a walk's scratch arrays.
  int32_t level_count() const { return level_count_; }
  int32_t point_count() const { return point_count_; }

  // Of the Gauss points, beside their weights.
  const ShapPosition* positions() const { return positions_.data(); }

  // As Forest::view.
  template <typename Place>
  ShapView view(const Place& place) const {
    return {place(trees_), place(edges_), place(terms_), place(weights_), place(means_)};
  }
  ShapView view() const {
    return view([](const auto& array) { return array.data(); });
  }

 private:
  int32_t add_edges(const ForestView& forest, const ForestTree& tree, const float* covers);
  int32_t first_weight_of(int32_t point_count);
  void add_terms(const ForestView& forest, const ForestTree& tree);

  std::vector<ShapTree> trees_;
  std::vector<ShapEdge> edges_;
  std::vector<ShapTerms> terms_;
  std::vector<float> weights_;
  std::vector<ShapPosition> positions_;
  std::vector<double> means_;
  std::map<int32_t, int32_t> first_weights_;  // by point count
  std::map<int64_t, std::string> obstacles_;  // by tree
  int32_t level_count_ = 1;
  int32_t point_count_ = 0;
};

}  // namespace kindling
