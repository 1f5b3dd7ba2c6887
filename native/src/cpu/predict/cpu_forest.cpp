#include "cpu/predict/cpu_forest.h"

#include <algorithm>

namespace kindling {
namespace {

// As many rows as keep a block near the size of an L1 cache, in whole steps.
int64_t rows_per_block(int64_t bytes_per_row, int64_t step) {
  constexpr int64_t block_bytes = 32768;
  return std::clamp<int64_t>(block_bytes / bytes_per_row / step * step, step, 512);
}

// Rough costs for one row, in cycles. A sparse row pays to clear its columns, not to search them.
// A dense one scans the thresholds, which are no more than the splits, or searches if that is less.
double encoding_cycles(const Batch& batch, int32_t columns, int64_t splits) {
  if (batch.is_sparse()) return 20 + columns / 16.0;
  return 0.5 * columns + std::min(static_cast<double>(splits) / 12, 4.0 * columns);
}

double byte_tree_cycles(const ForestTree& tree) {
  return 1 + 0.15 * tree.depth + tree.node_count / 150.0;
}

}  // namespace

CpuForest::CpuForest(Span<const Tree* const> trees, int64_t feature_count, int32_t output_count,
                     InstructionSet set)
    : forest_(trees, feature_count, output_count), set_(set) {}

void CpuForest::add_margins(const Batch& batch, Planes<float> margins, Executor& executor) const {
  const ScoringPlan plan = plan_margins(batch, {0, size_of(forest_.trees())});
  std::vector<BlockScorer> scorers(executor.thread_count(), BlockScorer(plan, batch));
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
  ScoringPlan plan{&forest_, trees, nullptr, true, rows_per_block(4 * floats, 32), 0};
  plan.cycles_per_row = static_cast<double>(floats);
  for (int64_t tree = trees.begin; tree < trees.end; ++tree) {
    plan.cycles_per_row += walk_cycles(tree);
  }
  return plan;
}

ScoringPlan CpuForest::plan_margins(const Batch& batch, TreeRange trees) const {
  const ScoringPlan walk = plan_walk(trees);
  if (!can_run_byte_kernels(set_) || batch.rows() < fewest_byte_rows) {
    return walk;
  }
  double saving = 0;
  for (int64_t index = trees.begin; index < trees.end; ++index) {
    const ForestTree& tree = forest_.trees()[index];
    if (tree.node_count >= 2 * ByteForest::max_leaves) continue;
    saving += walk_cycles(index) - byte_tree_cycles(tree);
  }
  const int64_t splits = size_of(forest_.nodes()) / 2;
  if (saving <= encoding_cycles(batch, forest_.slots().size(), splits)) return walk;

  // Only now are the columns known, and the trees whose categories do not fit.
  const ByteForest& bytes = bytes_.get(forest_);
  const int64_t bytes_per_row = bytes.columns.size() + int64_t{4} * forest_.output_count();
  ScoringPlan plan{&forest_, trees, &bytes, false, rows_per_block(bytes_per_row, group_rows), 0};
  plan.cycles_per_row = walk.cycles_per_row + encoding_cycles(batch, bytes.columns.size(), splits);
  for (int64_t index = trees.begin; index < trees.end; ++index) {
    if (bytes.trees[index].fits()) {
      plan.cycles_per_row -= walk_cycles(index) - byte_tree_cycles(forest_.trees()[index]);
    } else {
      plan.walks = true;
    }
  }
  return plan.cycles_per_row < walk.cycles_per_row ? plan : walk;
}

}  // namespace kindling
