#include "tree/leaf_values.h"

#include <algorithm>
#include <cfloat>

#include "math/gain.h"

namespace kindling {
namespace {

// Gives each split the mean of its children, weighted by their covers. Children follow their
// parent.
void average_upwards(const Tree& tree, std::vector<float>& weights) {
  for (int32_t node = tree.node_count() - 1; node >= 0; --node) {
    if (tree.is_leaf(node)) continue;
    const int32_t left = tree.left_children[node];
    const int32_t right = tree.right_children[node];
    const double cover = static_cast<double>(tree.covers[left]) + tree.covers[right];
    const double left_share = cover > 0 ? tree.covers[left] / cover : 0.5;
    weights[node] =
        static_cast<float>(left_share * weights[left] + (1 - left_share) * weights[right]);
  }
}

// A constrained split keeps its two sides apart: midway between their means if those are in order,
// and otherwise at the mean of both.
void clamp_downwards(const Tree& tree, const TreeOptions& options, std::vector<float>& weights) {
  const float step = options.max_delta_step > 0 ? options.max_delta_step : FLT_MAX;
  std::vector<WeightBounds> bounds(tree.node_count(), {-step, step});
  for (int32_t node = 0; node < tree.node_count(); ++node) {
    weights[node] = bounds[node].clamp(weights[node]);
    if (tree.is_leaf(node)) continue;
    const int32_t left = tree.left_children[node];
    const int32_t right = tree.right_children[node];
    bounds[left] = bounds[right] = bounds[node];
    const int32_t direction = options.monotone.empty() ? 0 : options.monotone[tree.features[node]];
    const ChildWeights means{weights[left], weights[right]};
    const float middle =
        means.follow(direction) ? bounds[node].clamp(means.middle()) : weights[node];
    keep_apart(direction, middle, bounds[left], bounds[right]);
  }
}

}  // namespace

std::vector<int32_t> number_leaves(const Tree& tree) {
  std::vector<int32_t> numbers(tree.node_count());
  for (int32_t node = 0, leaves = 0; node < tree.node_count(); ++node) {
    numbers[node] = tree.is_leaf(node) ? leaves++ : leaves;
  }
  return numbers;
}

void refit_leaves(Tree& tree, int32_t output, Span<const float> steps, const TreeOptions& options,
                  float learning_rate) {
  const auto place = [&](int64_t node) { return node * tree.leaf_size + output; };
  const std::vector<int32_t> numbers = number_leaves(tree);
  std::vector<float> weights(tree.node_count());
  for (int32_t node = 0; node < tree.node_count(); ++node) {
    const bool is_cancelled = options.alpha > 0 && tree.base_weights[place(node)] == 0;
    if (tree.is_leaf(node) && !is_cancelled) weights[node] = steps[numbers[node]];
  }
  average_upwards(tree, weights);
  clamp_downwards(tree, options, weights);
  for (int32_t node = 0; node < tree.node_count(); ++node) {
    tree.base_weights[place(node)] = weights[node];
    tree.leaf_values[place(node)] = tree.is_leaf(node) ? weights[node] * learning_rate : 0;
  }
}

void limit_leaves(Tree& tree, float limit, float learning_rate) {
  for (size_t index = 0; index < tree.leaf_values.size(); ++index) {
    float& value = tree.leaf_values[index];
    if (std::abs(value) <= limit) continue;
    value = std::clamp(value, -limit, limit);
    tree.base_weights[index] = value / learning_rate;
  }
}

void add_to_leaves(Tree& tree, const float* constants) {
  for (int64_t node = 0; node < tree.node_count(); ++node) {
    if (!tree.is_leaf(static_cast<int32_t>(node))) continue;
    for (int32_t output = 0; output < tree.leaf_size; ++output) {
      tree.leaf_values[node * tree.leaf_size + output] += constants[output];
    }
  }
}

}  // namespace kindling
