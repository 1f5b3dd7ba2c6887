#include "cpu/predict/cpu_forest.h"

#include <algorithm>

namespace kindling {
namespace {

// As many rows as keep a block near the size of an L1 cache.
int64_t rows_per_walk(int64_t bytes_per_row) {
  constexpr int64_t block_bytes = 32768;
  return std::clamp<int64_t>(block_bytes / bytes_per_row / 32 * 32, 32, 512);
}

// A block costs much the same however few its rows, so they are as large as may be, and all alike.
// Only a great many outputs make them smaller, to bound the margins' memory.
int64_t rows_per_bit_block(int64_t rows, int32_t outputs) {
  constexpr int64_t most_margins = 1 << 20;
  const int64_t most_strips =
      std::clamp<int64_t>(most_margins / outputs, 128, bit_rows) / strip_rows;
  const int64_t strips = (rows + strip_rows - 1) / strip_rows;
  const int64_t blocks = (strips + most_strips - 1) / most_strips;
  return (strips + blocks - 1) / blocks * strip_rows;
}

// Rough costs in cycles. A sparse row pays to clear its columns, not to search them.
double encoding_cycles(const Batch& batch, int32_t columns, double block_rows) {
  if (batch.is_sparse()) return 40 + 8 * columns / block_rows;
  return columns * (1.5 + 50 / block_rows);
}

// The answers for numbers are included, as if few were shared. Those for sets are charged by stage.
double bit_tree_cycles(const ForestTree& tree, double block_rows) {
  return 1 + (100 + 3.0 * tree.node_count) / block_rows;
}

}  // namespace

CpuForest::CpuForest(Span<const Tree* const> trees, int64_t feature_count, int32_t output_count,
                     InstructionSet set)
    : forest_(trees, feature_count, output_count), set_(set) {}

void CpuForest::add_margins(const Batch& batch, Planes<float> margins, Executor& executor) const {
  const ScoringPlan plan = plan_margins(batch, {0, size_of(forest_.trees())});
  std::vector<BlockScorer> scorers = make_scorers(plan, batch, executor.thread_count());
  executor.run_blocks(
      batch.rows(), plan.block_rows, [&](int64_t begin, int64_t end, int32_t thread) {
        scorers[thread].add_margins(
            begin, end, {margins.data + batch.first_row() + begin, margins.rows, margins.count});
      });
}

double CpuForest::walk_cycles(int64_t tree) const {
  return 2 + (forest_.has_categories() ? 6 : 2.5) * forest_.trees()[tree].depth;
}

ScoringPlan CpuForest::plan_walk(TreeRange trees) const {
  const int64_t floats = int64_t{forest_.slots().size()} + forest_.output_count();
  ScoringPlan plan{&forest_, trees, set_, nullptr, true, rows_per_walk(4 * floats), 0};
  plan.cycles_per_row = static_cast<double>(floats);
  for (int64_t tree = trees.begin; tree < trees.end; ++tree) {
    plan.cycles_per_row += walk_cycles(tree);
  }
  return plan;
}

ScoringPlan CpuForest::plan_margins(const Batch& batch, TreeRange trees) const {
  const ScoringPlan walk = plan_walk(trees);
  if (!can_run_byte_kernels(set_) || batch.rows() < fewest_batch_rows) return walk;
  const int64_t block_rows = rows_per_bit_block(batch.rows(), forest_.output_count());
  const auto rows = static_cast<double>(std::min(block_rows, batch.rows()));
  const auto saving_in = [&](int64_t tree) {
    return walk_cycles(tree) - bit_tree_cycles(forest_.trees()[tree], rows);
  };
  double saving = 0;
  for (int64_t tree = trees.begin; tree < trees.end; ++tree) {
    if (forest_.trees()[tree].node_count < 2 * BitForest::max_leaves) saving += saving_in(tree);
  }
  if (saving <= encoding_cycles(batch, forest_.slots().size(), rows)) return walk;

  // Only now are the columns and stages known, and the trees whose categories do not fit.
  const BitForest& bits = bits_.get(forest_);
  ScoringPlan plan{&forest_, trees, set_, &bits, false, block_rows, walk.cycles_per_row};
  plan.cycles_per_row += encoding_cycles(
      batch, bits.numbers.columns().size() + static_cast<int32_t>(bits.sets.columns().size()),
      rows);
  int32_t stage = -1;
  for (int64_t tree = trees.begin; tree < trees.end; ++tree) {
    if (bits.trees[tree].fits()) {
      plan.cycles_per_row -= saving_in(tree);
      if (stage == bits.trees[tree].stage) continue;
      stage = bits.trees[tree].stage;
      plan.cycles_per_row += bits.sets.stage_cycles(stage, rows) / rows;
    } else {
      plan.walks = true;
    }
  }
  return plan.cycles_per_row < walk.cycles_per_row ? plan : walk;
}

}  // namespace kindling
