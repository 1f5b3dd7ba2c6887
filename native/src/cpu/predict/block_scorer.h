#pragma once

#include "common/planes.h"
#include "cpu/predict/byte_kernels.h"
#include "predict/row_reader.h"

namespace kindling {

// How a batch meets a range of trees. It changes the speed, and never the result.
struct ScoringPlan {
  const Forest* forest;
  TreeRange trees;
  const ByteForest* bytes;  // or null, to walk every tree on floats
  bool walks;               // whether any tree is walked on floats
  int64_t block_rows;
  double cycles_per_row;  // an estimate
};

// One thread's memory for scoring blocks of rows. Each tree takes a whole block before the next
// tree starts, so that both stay in the cache.
class BlockScorer {
 public:
  BlockScorer(const ScoringPlan& plan, const Batch& batch)
      : plan_(plan), batch_(batch), reader_(*plan.forest, batch) {}

  // Adds the trees to the margins of rows `begin` to `end`, which start each plane.
  void add_margins(int64_t begin, int64_t end, Planes<float> margins);

  // Writes the model's id of each row's leaf in each tree, row by row.
  void find_leaves(int64_t begin, int64_t end, float* ids);

 private:
  void encode(int64_t begin, int64_t end);
  void add_byte_tree(int64_t index, int64_t rows, Planes<float> margins) const;
  void add_walked_tree(int64_t index, const Rows& rows, Planes<float> margins);
  void walk(int64_t index, const Rows& rows);

  const ScoringPlan& plan_;
  const Batch& batch_;
  RowReader reader_;
  std::vector<ByteGroup> groups_;
  std::vector<int32_t> leaves_;
};

}  // namespace kindling
