#include "predict/random_forest.h"

#include <cfloat>
#include <cmath>
#include <set>

namespace kindling::testing {

TestModel RandomForests::model() {
  TestModel model;
  model.feature_count = shape_.features;
  model.output_count = shape_.outputs;
  model.base_scores = numbers(shape_.outputs);
  for (int32_t index = 0; index < shape_.trees; ++index) model.trees.push_back(tree(index));
  return model;
}

TestTable RandomForests::table(int64_t rows) {
  std::vector<float> values(rows * shape_.features);
  for (int64_t index = 0; index < size_of(values); ++index) {
    values[index] = value(index % shape_.features);
  }
  return {rows, shape_.features, std::move(values)};
}

std::vector<float> RandomForests::numbers(int64_t count) {
  std::vector<float> result(count);
  for (float& number : result) number = 2 * key_.uniform(draws_++) - 1;
  return result;
}

Tree RandomForests::tree(int32_t index) {
  Tree tree;
  tree.leaf_size = shape_.vector_leaves ? shape_.outputs : 1;
  tree.output = shape_.vector_leaves ? 0 : index % shape_.outputs;
  tree.weight = index % 2 == 0 ? 1 : 0.3F;
  // Every fourth tree is smaller, and one is only a root.
  grow(tree, index == 7 ? 1 : index % 4 == 3 ? 1 + below(shape_.leaves) : shape_.leaves);
  add_tests(tree);
  tree.leaf_values = numbers(tree.node_count() * tree.leaf_size);
  tree.base_weights = tree.leaf_values;
  tree.gains.resize(tree.node_count());
  for (int32_t node = tree.node_count() - 1; node >= 0; --node) {
    if (tree.is_leaf(node)) continue;
    tree.covers[node] =
        tree.covers[tree.left_children[node]] + tree.covers[tree.right_children[node]];
  }
  return tree;
}

void RandomForests::add_node(Tree& tree) {
  tree.left_children.push_back(-1);
  tree.right_children.push_back(-1);
  tree.covers.push_back(below(6) == 0 ? 0 : static_cast<float>(1 + below(100)));
}

void RandomForests::grow(Tree& tree, int32_t leaves) {
  add_node(tree);
  std::vector<int32_t> open{0};
  while (size_of(open) < leaves) {
    const int64_t place = shape_.growth == Growth::level   ? 0
                          : shape_.growth == Growth::chain ? size_of(open) - 1
                                                           : below(size_of(open));
    const int32_t node = open[place];
    open.erase(open.begin() + place);
    if (below(10) == 0) add_node(tree);  // as pruning leaves them
    const int32_t first = tree.node_count();
    add_node(tree);
    add_node(tree);
    const int32_t swapped = below(2);
    tree.left_children[node] = first + swapped;
    tree.right_children[node] = first + 1 - swapped;
    open.insert(open.end(), {first, first + 1});
  }
}

void RandomForests::add_tests(Tree& tree) {
  tree.category_offsets.push_back(0);
  for (int32_t node = 0; node < tree.node_count(); ++node) {
    const int32_t feature = tree.is_leaf(node) ? INT32_MAX : below(shape_.features);
    // A few splits treat a categorical feature as a number.
    const bool categorical = !tree.is_leaf(node) && is_categorical(feature) && below(8) != 0;
    tree.features.push_back(feature);
    tree.thresholds.push_back(categorical || tree.is_leaf(node) ? NAN : threshold());
    tree.default_left.push_back(below(2));
    tree.categorical.push_back(categorical ? 1 : 0);
    std::set<int32_t> codes;
    for (int32_t count = categorical ? below(shape_.categories) : 0; count > 0; --count) {
      codes.insert(code());
    }
    tree.categories.insert(tree.categories.end(), codes.begin(), codes.end());
    tree.category_offsets.push_back(size_of(tree.categories));
  }
}

float RandomForests::threshold() {
  constexpr float awkward[] = {0.0F, -0.0F, FLT_TRUE_MIN, FLT_MAX, -FLT_MAX, INFINITY, -INFINITY};
  if (below(20) == 0) return awkward[below(std::size(awkward))];
  return static_cast<float>(2 * below(shape_.thresholds) - shape_.thresholds) / 16;
}

int32_t RandomForests::code() {
  constexpr int32_t awkward[] = {31, 32, 63, 64, 99'999, (1 << 24) - 1, 1 << 24, INT32_MAX};
  return below(4 + shape_.categories) < 2 ? awkward[below(std::size(awkward))]
                                          : below(shape_.categories);
}

float RandomForests::value(int64_t feature) {
  if (below(8) == 0) return NAN;
  if (is_categorical(feature)) {
    constexpr float awkward[] = {-1, -0.5F, -0.0F, 0.5F, 31.9F, 30'000, 1e20F};
    return below(6) == 0 ? awkward[below(std::size(awkward))] : static_cast<float>(code());
  }
  float value = threshold();
  if (below(2) == 0) value = std::nextafter(value, below(2) == 0 ? INFINITY : -INFINITY);
  return std::isinf(value) ? 0 : value;
}

}  // namespace kindling::testing
