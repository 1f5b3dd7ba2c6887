#pragma once

#include "common/executor.h"
#include "common/lazy.h"
#include "cpu/predict/block_scorer.h"

namespace kindling {

// Trees compiled for the CPU. Compiling is cheap enough to do for each round of training: the
// BitForest waits for a batch that repays it.
class CpuForest {
 public:
  CpuForest(Span<const Tree* const> trees, int64_t feature_count, int32_t output_count,
            InstructionSet set);

  const Forest& forest() const { return forest_; }

  // Adds the trees to the planes' rows from batch.first_row() on. Checks every value of the batch.
  void add_margins(const Batch& batch, Planes<float> margins, Executor& executor) const;

  // Walks every tree on floats.
  ScoringPlan plan_walk(TreeRange trees) const;

  // Uses the BitForest where it should be quicker.
  ScoringPlan plan_margins(const Batch& batch, TreeRange trees) const;

 private:
  double walk_cycles(int64_t tree) const;

  Forest forest_;
  InstructionSet set_;
  Lazy<BitForest> bits_;
};

}  // namespace kindling
