#include "tree/growing_tree.h"

#include <cmath>
#include <limits>

#include "common/error.h"

namespace kindling {
namespace {

constexpr float largest_float = std::numeric_limits<float>::max();

float saturate(double value) { return static_cast<float>(std::min<double>(value, largest_float)); }

double choose_magnitude(const TreeOptions& options, const GradientScale& scale) {
  return std::max(std::ldexp(1.0, std::ilogb(options.step_unit)), 1 / scale.gradient);
}

// Histograms count no rows, so the parameters that do are in units of this.
double mean_hessian(const TreeOptions& options, const GradientScale& scale,
                    Span<const GradientSum> totals) {
  double sum = 0;
  for (const GradientSum total : totals) sum += to_double(total.hessian);
  return sum / scale.hessian / static_cast<double>(totals.size()) / options.rows_in_root;
}

SplitRules make_rules(const TreeOptions& options, const GradientScale& scale, double magnitude,
                      double row) {
  const float step =
      options.max_delta_step > 0 ? saturate(options.max_delta_step / magnitude) : largest_float;
  const GainRules gain{1 / (scale.gradient * magnitude),
                       1 / scale.hessian,
                       options.lambda + options.lambda_rows * row,
                       options.alpha / magnitude,
                       std::max<double>(options.min_child_weight, options.min_child_rows * row),
                       {-step, step},
                       options.category_smoothing + options.category_smoothing_rows * row,
                       options.min_category_rows * row};
  return {gain, options.max_categories_for_one_hot, options.max_category_threshold,
          options.monotone, options.random_thresholds != 0};
}

}  // namespace

GrowingTree::GrowingTree(const TreeOptions& options, const GradientScale& scale,
                         Span<const GradientSum> totals, Nodes& nodes)
    : options_(options),
      outputs_(static_cast<int32_t>(totals.size())),
      magnitude_(choose_magnitude(options, scale)),
      rules_(make_rules(options, scale, magnitude_, mean_hessian(options, scale, totals))),
      nodes_(nodes),
      totals_(totals.begin(), totals.end()),
      bounds_(outputs_, rules_.gain.step_bounds) {
  add_node(0);
  nodes_[0].number = 0;
  for (const GradientSum total : totals) {
    weights_.push_back(rules_.gain.weight(rules_.gain.to_real(total), rules_.gain.step_bounds));
  }
}

void GrowingTree::add_node(int32_t depth) {
  if (size_of(nodes_) == node_count_) nodes_.emplace_back();
  Node& node = nodes_[node_count_++];
  node.depth = depth;
  node.left_child = node.number = none;
  node.split.gain = 0;
}

double GrowingTree::hessian(int32_t node) const {
  double sum = 0;
  for (const GradientSum total : totals(node)) sum += rules_.gain.to_real(total).hessian;
  return sum;
}

bool GrowingTree::is_heavy_enough_to_split(int32_t node) const {
  return rules_.gain.allows_child(hessian(node) / outputs_ / 2);
}

bool GrowingTree::is_worth_taking(const Split& split) const {
  return true_gain(split) > options_.least_gain && true_gain(split) >= options_.gamma;
}

int32_t GrowingTree::expand(int32_t node) {
  const int32_t left_child = node_count();
  Node& parent = nodes_[node];
  parent.left_child = left_child;
  add_node(parent.depth + 1);
  add_node(parent.depth + 1);
  const int64_t size = int64_t{node_count()} * outputs_;
  totals_.resize(size);
  bounds_.resize(size);
  weights_.resize(size);

  const GainRules& gain = rules_.gain;
  const int32_t direction = rules_.direction(parent.split.feature);
  for (int32_t output = 0; output < outputs_; ++output) {
    const int64_t left = int64_t{left_child} * outputs_ + output;
    const int64_t right = left + outputs_;
    totals_[left] = parent.split.left[output];
    totals_[right] = totals(node)[output] - totals_[left];
    bounds_[left] = bounds_[right] = bounds(node)[output];
    const ChildWeights weights = gain.child_weights(
        gain.to_real(totals_[left]), gain.to_real(totals_[right]), bounds_[left], direction);
    weights_[left] = weights.left;
    weights_[right] = weights.right;
    keep_apart(direction, weights.middle(), bounds_[left], bounds_[right]);
  }
  return left_child;
}

void GrowingTree::take_split(int32_t node) {
  for (const int32_t child : {nodes_[node].left_child, nodes_[node].left_child + 1}) {
    nodes_[child].number = static_cast<int32_t>(kept_.size());
    kept_.push_back(child);
  }
}

Tree GrowingTree::finish(const Cuts& cuts, int32_t output, float learning_rate) const {
  const size_t count = kept_.size();
  Tree tree;
  tree.output = output;
  tree.leaf_size = outputs_;
  tree.left_children.assign(count, none);
  tree.right_children.assign(count, none);
  tree.features.resize(count);
  tree.thresholds.resize(count);
  tree.default_left.resize(count);
  tree.categorical.resize(count);
  tree.gains.resize(count);
  tree.covers.reserve(count);
  tree.base_weights.reserve(count * outputs_);
  tree.leaf_values.reserve(count * outputs_);
  tree.category_offsets.reserve(count + 1);
  tree.category_offsets.push_back(0);

  for (const int32_t node : kept_) {
    const bool is_leaf = !is_taken(nodes_[node]);
    if (!is_leaf) describe_split(cuts, nodes_[node], tree);
    tree.category_offsets.push_back(size_of(tree.categories));
    tree.covers.push_back(saturate(hessian(node)));
    for (const float scaled : slice(weights_, node)) {
      const auto weight = static_cast<float>(scaled * magnitude_);
      if (!std::isfinite(weight * learning_rate)) {
        fail_at(-1, -1, "A leaf is too large for float32. Raise lambda, or set max_delta_step.");
      }
      tree.base_weights.push_back(weight);
      tree.leaf_values.push_back(is_leaf ? weight * learning_rate : 0);
    }
  }
  tree.categories.shrink_to_fit();
  return tree;
}

std::vector<int32_t> GrowingTree::finished_numbers() const {
  std::vector<int32_t> numbers(node_count());
  for (int32_t index = 0; index < node_count(); ++index) {
    const Node& node = nodes_[index];
    if (node.number != none) numbers[index] = node.number;
    if (node.left_child != none) {
      numbers[node.left_child] = numbers[node.left_child + 1] = numbers[index];
    }
  }
  return numbers;
}

void GrowingTree::describe_split(const Cuts& cuts, const Node& node, Tree& tree) const {
  const Split& split = node.split;
  const int32_t number = node.number;
  tree.left_children[number] = nodes_[node.left_child].number;
  tree.right_children[number] = nodes_[node.left_child].number + 1;
  tree.features[number] = split.feature;
  tree.default_left[number] = split.default_left;
  tree.categorical[number] = split.is_categorical();
  tree.gains[number] = saturate(true_gain(split));
  if (!split.is_categorical()) {
    tree.thresholds[number] = cuts.threshold(split.feature, split.first_right_bin);
  }
  for (const int32_t bin : split.right_bins) {
    tree.categories.push_back(static_cast<int32_t>(cuts.values(split.feature)[bin]));
  }
}

}  // namespace kindling
