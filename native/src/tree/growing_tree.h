#pragma once

#include <deque>
#include <vector>

#include "data/cuts.h"
#include "tree/split.h"
#include "tree/tree.h"
#include "tree/tree_options.h"

namespace kindling {

// A tree in terms of bins and integer sums, while it grows. A node is first expanded, which gives
// it children, and its split may then be taken. The finished tree has only the splits taken, and
// numbers its nodes in that order.
class GrowingTree {
 public:
  static constexpr int32_t none = -1;

  struct Node {
    int32_t depth = 0;
    int32_t left_child = none;  // the right one follows it
    int32_t number = none;      // in the finished tree
    Split split;                // the best found
  };

  // One tree after another may use these, so that a split's vectors are allocated only once.
  using Nodes = std::deque<Node>;

  // Starts with a root that holds `totals`, one for each output.
  GrowingTree(const TreeOptions& options, const GradientScale& scale,
              Span<const GradientSum> totals, Nodes& nodes);

  const SplitRules& rules() const { return rules_; }
  int32_t node_count() const { return node_count_; }
  int32_t leaf_count() const { return static_cast<int32_t>(kept_.size() + 1) / 2; }

  // References to nodes stay valid as the tree grows. The spans do not.
  Node& operator[](int32_t node) { return nodes_[node]; }
  Span<const GradientSum> totals(int32_t node) const { return slice(totals_, node); }
  Span<const WeightBounds> bounds(int32_t node) const { return slice(bounds_, node); }
  double hessian(int32_t node) const;

  // Whether the node could have two children that are heavy enough.
  bool is_heavy_enough_to_split(int32_t node) const;
  bool is_worth_taking(const Split& split) const;

  // Returns the left child.
  int32_t expand(int32_t node);

  // The node must have been expanded, and its parent's split taken.
  void take_split(int32_t node);

  Tree finish(const Cuts& cuts, int32_t output, float learning_rate) const;

  // Each node's number in the finished tree. Those below one of its leaves have that leaf's.
  std::vector<int32_t> finished_numbers() const;

 private:
  template <typename T>
  Span<const T> slice(const std::vector<T>& values, int32_t node) const {
    return {values.data() + int64_t{node} * outputs_, outputs_};
  }

  void add_node(int32_t depth);
  double true_gain(const Split& split) const { return split.gain * magnitude_ * magnitude_; }
  bool is_taken(const Node& node) const {
    return node.left_child != none && nodes_[node.left_child].number != none;
  }
  void describe_split(const Cuts& cuts, const Node& node, Tree& tree) const;

  const TreeOptions& options_;
  int32_t outputs_;

  // Gains are float32 and grow with the square of the gradients. So huge or tiny gradients, and
  // with them all weights, are divided by this power of two until the tree is finished.
  double magnitude_;
  SplitRules rules_;

  Nodes& nodes_;
  int32_t node_count_ = 0;
  std::vector<int32_t> kept_{0};  // the nodes of the finished tree, by number
  std::vector<GradientSum> totals_;
  std::vector<WeightBounds> bounds_;
  std::vector<float> weights_;
};

}  // namespace kindling
