// Walks one row through many trees that mix numeric and categorical splits.
//
// Which kind of split comes next is as unpredictable as the branch taken, and testing for both at
// each step would triple its cost. So the walks wait in a queue for each kind, and a pass over a
// queue takes one step of each with no branch. A walk that reaches its leaf joins neither, so an
// unbalanced tree costs only the steps that are taken.
#pragma once

#include <utility>

#include "cpu/predict/walk.h"

namespace kindling {

// Moves each of `count` walks from its node to its leaf. value(walk, slot) reads a feature.
template <typename Value>
void walk_queued(const ForestView forest, int32_t* nodes, int64_t count, const Value value) {
  struct Walk {
    uint32_t index;
    uint32_t node;
  };
  // A walk is written to both queues, and counted in one at most.
  Walk numeric[most_row_walks + 1];
  Walk categorical[most_row_walks + 1];
  Walk* numeric_end = numeric;
  Walk* categorical_end = categorical;
  const auto move = [&](uint32_t index, uint32_t node) {
    // Without its sign bit, a sign is 0 for categories, 1 for numbers and NaN for a leaf.
    const uint32_t kind = bit_cast<uint32_t>(forest.nodes[node].sign) << 1;
    nodes[index] = static_cast<int32_t>(node);
    *numeric_end = *categorical_end = {index, node};
    numeric_end += kind == bit_cast<uint32_t>(1.0F) << 1;
    categorical_end += kind == 0;
  };
  // A pass refills its own queue behind the place where it reads.
  const auto pass = [&](const Walk* queue, const Walk* end, const auto& passes) {
    for (; queue != end; ++queue) {
      const Walk walk = *queue;
      const Node& split = forest.nodes[walk.node];
      move(walk.index, split.child + passes(split, value(walk.index, split.slot)));
    }
  };
  for (uint32_t index = 0; index < count; ++index) move(index, nodes[index]);
  while (numeric_end != numeric || categorical_end != categorical) {
    pass(numeric, std::exchange(numeric_end, numeric),
         [](const Node& split, float number) { return split.passes_limit(number); });
    pass(categorical, std::exchange(categorical_end, categorical),
         [&](const Node& split, float code) { return forest.passes_set(split, code); });
  }
}

}  // namespace kindling
