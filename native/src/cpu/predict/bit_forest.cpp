#include "cpu/predict/bit_forest.h"

#include <algorithm>

namespace kindling {
namespace {

int32_t count_leaves(const ForestTree& tree) { return (tree.node_count + 1) / 2; }

// The boundaries of the largest tree that is not too large.
int32_t most_boundaries(const Forest& forest) {
  int32_t most = 0;
  for (const ForestTree& tree : forest.trees()) {
    if (count_leaves(tree) <= BitForest::max_leaves) most = std::max(most, count_leaves(tree) - 1);
  }
  return most;
}

class TreeCompiler {
 public:
  TreeCompiler(const Forest& forest, const ForestTree& tree, BitForest& output)
      : forest_(forest),
        tree_(tree),
        nodes_(&forest.nodes()[tree.root], tree.node_count),
        output_(output) {}

  BitTree run() {
    const auto can_ask = [&](const Node& node) {
      return !node.is_categorical() || output_.sets.column_of(node.slot) >= 0;
    };
    if (count_leaves(tree_) > BitForest::max_leaves ||
        !std::all_of(nodes_.begin(), nodes_.end(), can_ask)) {
      return {};
    }
    const BitTree result{count_leaves(tree_), output_.sets.stage_count(), size_of(output_.splits),
                         size_of(output_.octaves), size_of(output_.values)};
    measure_subtrees();
    add_splits();
    add_octaves(result);
    add_values(result);
    return result;
  }

 private:
  struct Subtree {
    int32_t leaf_count = 1;
    int32_t first_leaf = 0;
  };

  // Children follow their parents.
  void measure_subtrees() {
    subtrees_.resize(tree_.node_count);
    for (int32_t index = tree_.node_count - 1; index >= 0; --index) {
      if (nodes_[index].is_leaf()) continue;
      const Subtree* children = &subtrees_[nodes_[index].child - tree_.root];
      subtrees_[index].leaf_count = children[0].leaf_count + children[1].leaf_count;
    }
  }

  // Breadth first, so that a split seldom waits for the one before it.
  void add_splits() {
    boundaries_.assign(count_leaves(tree_) + 1, Cells::no_rows);
    boundaries_[0] = Cells::all_rows;
    int32_t next = Cells::first_boundary;
    for (int32_t index = 0; index < tree_.node_count; ++index) {
      const Node& node = nodes_[index];
      if (node.is_leaf()) continue;
      const Subtree whole = subtrees_[index];
      Subtree* children = &subtrees_[node.child - tree_.root];
      children[0].first_leaf = whole.first_leaf;
      children[1].first_leaf = whole.first_leaf + children[0].leaf_count;
      boundaries_[children[1].first_leaf] = static_cast<uint16_t>(cell_at(next++));
      const BitSelection passes = node.is_categorical() ? output_.sets.ask(forest_, node)
                                                        : output_.numbers.ask(forest_, node);
      output_.splits.push_back({passes, boundaries_[whole.first_leaf],
                                boundaries_[whole.first_leaf + whole.leaf_count]});
    }
  }

  void add_octaves(const BitTree& tree) {
    for (int32_t power = 0; power < BitForest::octave_powers; ++power) {
      for (int32_t index = 0; index < tree.octave_count(power); ++index) {
        BitOctave& octave = output_.octaves.emplace_back();
        for (int32_t step = 1; step < 8; ++step) {
          octave[step - 1] =
              boundaries_[std::min((8 * index + step) << (3 * power), tree.leaf_count)];
        }
      }
    }
  }

  void add_values(const BitTree& tree) {
    output_.values.resize(tree.first_value + int64_t{tree_.leaf_size} * tree.value_count());
    for (int32_t index = 0; index < tree_.node_count; ++index) {
      if (!nodes_[index].is_leaf()) continue;
      const int32_t leaf = subtrees_[index].first_leaf;
      const int32_t gray_code = leaf ^ (leaf >> 1);
      const float* values = forest_.view().leaf_values(tree_, tree_.root + index);
      for (int64_t output = 0; output < tree_.leaf_size; ++output) {
        output_.values[tree.first_value + output * tree.value_count() + gray_code] = values[output];
      }
    }
  }

  const Forest& forest_;
  const ForestTree& tree_;
  Span<const Node> nodes_;
  BitForest& output_;
  std::vector<Subtree> subtrees_;     // by node, from the root
  std::vector<uint16_t> boundaries_;  // the cell of the one before each leaf, and after the last
};

}  // namespace

BitForest::BitForest(const Forest& forest)
    : numbers(forest, Cells::first_boundary + most_boundaries(forest)),
      sets(forest, numbers.end_cell()) {
  for (const ForestTree& tree : forest.trees()) {
    if (sets.is_stage_full()) sets.close_stage();
    trees.push_back(TreeCompiler(forest, tree, *this).run());
  }
  sets.close_stage();
  values.resize(values.size() + value_padding);
}

}  // namespace kindling
