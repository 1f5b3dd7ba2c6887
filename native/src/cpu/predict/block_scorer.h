#pragma once

#include <optional>

#include "cpu/predict/bit_block.h"
#include "predict/row_reader.h"

namespace kindling {

// Fewer rows are quicker one at a time.
constexpr int32_t fewest_batch_rows = 32;

// How a batch meets a range of trees. It changes the speed, and never the result.
struct ScoringPlan {
  const Forest* forest;
  TreeRange trees;
  InstructionSet set;
  const BitForest* bits;  // or null, to walk every tree on floats
  bool walks;             // whether any tree is walked on floats
  int64_t block_rows;
  double cycles_per_row;  // an estimate
};

// One thread's memory for scoring blocks of rows. Each tree takes a whole block before the next
// tree starts, so that both stay in the cache.
class BlockScorer {
 public:
  BlockScorer(const ScoringPlan& plan, const Batch& batch);

  // Adds the trees to the margins of rows `begin` to `end`, which start each plane.
  void add_margins(int64_t begin, int64_t end, Planes<float> margins);

  // Writes the model's id of each row's leaf in each tree, row by row.
  void find_leaves(int64_t begin, int64_t end, float* ids);

 private:
  void add_walked_tree(int64_t index, const Rows& rows, Planes<float> margins);
  void walk(int64_t index, const Rows& rows);

  const ScoringPlan& plan_;
  RowReader reader_;
  std::optional<BitBlock> bits_;
  std::vector<int32_t> leaves_;
};

std::vector<BlockScorer> make_scorers(const ScoringPlan& plan, const Batch& batch, int32_t threads);

}  // namespace kindling
