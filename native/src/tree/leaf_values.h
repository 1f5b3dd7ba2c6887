#pragma once

#include <vector>

#include "tree/tree.h"
#include "tree/tree_options.h"

// Changes to the leaves of a tree that has grown. Each keeps the monotone constraints.
namespace kindling {

// Each node's number among the leaves, in the nodes' order. A split has that of the next leaf.
std::vector<int32_t> number_leaves(const Tree& tree);

// Replaces one output's Newton steps by `steps`, one for each leaf. They keep within
// max_delta_step, and a leaf that alpha made zero stays so.
void refit_leaves(Tree& tree, int32_t output, Span<const float> steps, const TreeOptions& options,
                  float learning_rate);

// Clips the leaves that would move a margin further than `limit`.
void limit_leaves(Tree& tree, float limit, float learning_rate);

// Adds to every leaf a constant for each of the tree's outputs.
void add_to_leaves(Tree& tree, const float* constants);

}  // namespace kindling
