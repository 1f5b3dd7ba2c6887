#pragma once

#include <map>
#include <string>
#include <vector>

#include "predict/forest.h"
#include "predict/quadrature.h"
#include "predict/shap_walk.h"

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

  // As Forest::view.
  template <typename Place>
  ShapView view(const Place& place) const {
    return {place(trees_), place(edges_), place(terms_), place(weights_), place(means_)};
  }
  ShapView view() const {
    return view([](const auto& array) { return array.data(); });
  }

 private:
  struct Rule {
    int32_t first_weight;
    std::vector<QuadraturePoint> points;
  };

  int32_t add_edges(const ForestView& forest, const ForestTree& tree, const float* covers);
  const Rule& rule(int32_t point_count);
  void add_terms(const ForestView& forest, const ForestTree& tree, const Rule& rule);

  std::vector<ShapTree> trees_;
  std::vector<ShapEdge> edges_;
  std::vector<ShapTerms> terms_;
  std::vector<float> weights_;
  std::vector<double> means_;
  std::map<int32_t, Rule> rules_;
  std::map<int64_t, std::string> obstacles_;  // by tree
  int32_t level_count_ = 1;
  int32_t point_count_ = 0;
};

}  // namespace kindling
