// A walk is a chain of dependent loads, and its branches are as unpredictable as the data. These
// take no branch on a number, and advance several walks in turn so that their loads overlap.
#pragma once

#include "predict/row_reader.h"

namespace kindling {

// As many as the registers hold.
constexpr int32_t walk_lanes = 8;

// Of one row at a time. Enough to spread the mispredicted branch that ends a pass over a queue.
constexpr int64_t most_row_walks = 256;

// Finds each row's leaf in one tree. `leaves` has room for the rows, rounded up to walk_lanes.
void walk_rows(const Forest& forest, const ForestTree& tree, const Rows& rows, int32_t* leaves);

// Moves one row from each of `count` nodes to its leaf, which is at most `depth` steps below.
// `nodes` has room for most_row_walks.
void walk_nodes(const Forest& forest, Row row, int32_t depth, int32_t* nodes, int64_t count);

}  // namespace kindling
