#include "cpu/predict/walk.h"

#include <algorithm>
#include <utility>

#include "common/instruction_set.h"
#include "cpu/predict/queued_walk.h"

namespace kindling {
namespace {

constexpr std::make_index_sequence<walk_lanes> lanes;

// Moves each lane from its node to its leaf. value(lane, slot) reads a feature. The lanes are a
// pack, so that the loop over them is unrolled and each has a register.
template <bool Categories, typename Value, size_t... Lane>
void descend(const ForestView& forest, int32_t* walks, int32_t depth, const Value& value,
             std::index_sequence<Lane...> /*lanes*/) {
  const Node* nodes = forest.nodes;
  const auto step = [&](size_t lane, uint32_t at) -> uint32_t {
    const Node& node = nodes[at];
    const float feature = value(lane, node.slot);
    return node.child + (Categories ? forest.passes(node, feature) : node.passes_limit(feature));
  };
  uint32_t at[] = {static_cast<uint32_t>(walks[Lane])...};
  // Most rows leave an unbalanced tree long before its deepest leaf. So after 8 steps, and then
  // after every 3, the walk ends if all the lanes are at leaves.
  for (int32_t steps = std::min(depth, 8); steps > 0; steps = std::min(depth, 3)) {
    depth -= steps;
    for (; steps > 0; --steps) ((at[Lane] = step(Lane, at[Lane])), ...);
    if (depth > 0 && (nodes[at[Lane]].is_leaf() && ...)) break;
  }
  ((walks[Lane] = static_cast<int32_t>(at[Lane])), ...);
}

template <typename Value>
void descend_all(const Forest& forest, int32_t* nodes, int64_t count, int32_t depth,
                 const Value& value) {
  if (forest.has_categories()) return walk_queued(forest.view(), nodes, count, value);
  // Spare lanes repeat the last.
  for (int64_t lane = count; lane % walk_lanes != 0; ++lane) nodes[lane] = nodes[count - 1];
  for (int64_t first = 0; first < count; first += walk_lanes) {
    descend<false>(forest.view(), nodes + first, depth, value, lanes);
  }
}

}  // namespace

KINDLING_FLATTEN void walk_rows(const Forest& forest, const ForestTree& tree, const Rows& rows,
                                int32_t* leaves) {
  for (int64_t first = 0; first < rows.count; first += walk_lanes) {
    const float* values[walk_lanes];
    for (int64_t lane = 0; lane < walk_lanes; ++lane) {
      values[lane] = rows[std::min(first + lane, rows.count - 1)];
      leaves[first + lane] = tree.root;
    }
    const auto value = [&](size_t lane, int32_t slot) { return values[lane][slot]; };
    if (forest.has_categories()) {
      descend<true>(forest.view(), leaves + first, tree.depth, value, lanes);
    } else {
      descend<false>(forest.view(), leaves + first, tree.depth, value, lanes);
    }
  }
}

KINDLING_FLATTEN void walk_nodes(const Forest& forest, Row row, int32_t depth, int32_t* nodes,
                                 int64_t count) {
  if (row.features == nullptr) {
    descend_all(forest, nodes, count, depth,
                [row](size_t, int32_t slot) { return row.values[slot]; });
  } else {
    descend_all(forest, nodes, count, depth,
                [row](size_t, int32_t slot) { return row.values[row.features[slot]]; });
  }
}

}  // namespace kindling
