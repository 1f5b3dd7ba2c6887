#pragma once

#include "cpu/predict/tree_tops.h"
#include "predict/row_reader.h"

namespace kindling {

// Takes one row through many trees: through their tops if there are any, and then by the walk.
struct RowScorer {
  const Forest& forest;
  const TreeTops* tops;
  TreeRange trees;
  Row row;

  void add_margins(float* margins) const;

  // Writes the model's id of the row's leaf in each tree.
  void find_leaves(float* ids) const;
};

}  // namespace kindling
