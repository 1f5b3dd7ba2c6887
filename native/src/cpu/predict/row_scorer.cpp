#include "cpu/predict/row_scorer.h"

#include <algorithm>

#include "cpu/predict/byte_kernels.h"
#include "cpu/predict/walk.h"

namespace kindling {
namespace {

constexpr int32_t group_trees = TreeTops::group_trees;

// Calls visit(group, lane, path) for each tree in order, with the row's path through its top.
template <typename Visit>
void walk_tops(const TreeTops& tops, TreeRange trees, const TreeTops::Codes& codes,
               const Visit& visit) {
  if constexpr (has_byte_kernels) {
    for (int64_t index = trees.begin / group_trees; index * group_trees < trees.end; ++index) {
      const TreeTops::Group& group = tops.groups[index];
      TreeTops::ByTree paths;
      find_top_paths(tops, group, codes, paths);
      const int64_t begin = std::max<int64_t>(trees.begin - index * group_trees, 0);
      const int64_t end = std::min<int64_t>(trees.end - index * group_trees, group_trees);
      for (int64_t lane = begin; lane < end; ++lane) visit(group, lane, paths[lane]);
    }
  }
}

TreeTops::Codes encode(const RowScorer& scorer) {
  TreeTops::Codes codes{};
  if constexpr (has_byte_kernels) {
    if (scorer.tops != nullptr) encode_row(*scorer.tops, scorer.row, codes);
  }
  return codes;
}

// Calls visit(tree, leaf) for each tree in order.
template <typename Visit>
void walk_trees(const RowScorer& scorer, const Visit& visit) {
  const ForestTree* trees = scorer.forest.trees().data();
  const TreeTops::Codes codes = encode(scorer);
  for (int64_t first = scorer.trees.begin; first < scorer.trees.end;) {
    const int64_t end = std::min(scorer.trees.end, (first / most_row_walks + 1) * most_row_walks);
    int32_t nodes[most_row_walks];
    int32_t count = 0;
    int32_t depth = 0;
    if (scorer.tops == nullptr) {
      for (const ForestTree& tree : Span<const ForestTree>(trees + first, end - first)) {
        nodes[count++] = tree.root;
        depth = std::max(depth, tree.depth);
      }
    } else {
      walk_tops(*scorer.tops, {first, end}, codes,
                [&](const TreeTops::Group& group, int64_t lane, uint8_t path) {
                  nodes[count++] = group.exits[lane][path];
                });
      depth = scorer.tops->remaining_depth;
    }
    if (depth > 0) walk_nodes(scorer.forest, scorer.row, depth, nodes, count);
    for (const int32_t leaf : Span<const int32_t>(nodes, count)) visit(trees[first++], leaf);
  }
}

// The sum stays in a register: through memory, each addition would wait for the last one's store.
float add_only_margin(const RowScorer& scorer, float margin) {
  if (scorer.tops != nullptr && scorer.tops->remaining_depth == 0) {
    walk_tops(*scorer.tops, scorer.trees, encode(scorer),
              [&](const TreeTops::Group& group, int64_t lane, uint8_t path) {
                margin += group.values[lane][path];
              });
  } else {
    const Node* nodes = scorer.forest.nodes().data();
    walk_trees(scorer, [&](const ForestTree&, int32_t leaf) { margin += nodes[leaf].limit; });
  }
  return margin;
}

}  // namespace

KINDLING_FLATTEN void RowScorer::add_margins(float* margins) const {
  if (forest.output_count() == 1) {
    *margins = add_only_margin(*this, *margins);
    return;
  }
  const ForestView view = forest.view();
  walk_trees(*this, [&](const ForestTree& tree, int32_t leaf) {
    const float* values = view.leaf_values(tree, leaf);
    for (int32_t index = 0; index < tree.leaf_size; ++index) {
      margins[tree.output + index] += values[index];
    }
  });
}

void RowScorer::find_leaves(float* ids) const {
  const int32_t* node_ids = forest.view().node_ids;
  walk_trees(*this,
             [&](const ForestTree&, int32_t leaf) { *ids++ = static_cast<float>(node_ids[leaf]); });
}

}  // namespace kindling
