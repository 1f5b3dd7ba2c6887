#include "cpu/train/block_split_finder.h"

#include <gtest/gtest.h>

#include <cmath>

#include "support/scenarios.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

// Adds constant and empty columns, and indicators and flags, which may share a byte.
Job make_job(int64_t rows, int64_t columns) {
  Job job{Table::mixed(rows, columns, 7)};
  job.description.trees.max_depth = 3;
  for (int64_t row = 0; row < rows; ++row) {
    for (int64_t column = 2; column + 18 < columns; column += 24) {
      const bool flag = RandomKey(column).uniform(row) < 0.5F;
      job.table.at(row, column) = flag ? 1 : NAN;
      job.table.at(row, column + 6) = flag == (row % 3 == 0) ? 1 : 0;
      job.table.at(row, column + 12) = 1;
      job.table.at(row, column + 18) = NAN;
      if (column + 48 > columns) job.table.labels[row] += flag ? 5 : 0;
    }
  }
  return job;
}

// Two workers keep whole histograms.
void expect_trees_of_whole_histograms(const Job& job) {
  const InstructionSet set = available_instruction_sets().back();
  std::string alone;
  run_workers(1, 3, set, [&](const Context& context) {
    const Input input = job.table.input();
    const int32_t max_bin = job.description.trees.max_bin;
    const auto cuts = input.dataset().cuts_and_summary(input.source(), max_bin, context).cuts;
    const auto matrix = input.dataset().binned(input.source(), cuts, context);
    ASSERT_TRUE(BlockSplitFinder::suits(*matrix, job.table.rows(), 1, context));
    const std::vector<Tree> trees = train(job.table, job.description, 2, context);
    ASSERT_GT(trees.back().node_count(), 7);
    alone = bytes_of(trees);
  });
  run_workers(2, 1, set, [&](const Context& context) {
    const int64_t half = job.table.rows() / 2;
    const int64_t first = context.communicator.rank() * half;
    const Table share = job.table.slice(first, first + half);
    EXPECT_TRUE(bytes_of(train(share, job.description, 2, context)) == alone);
  });
}

TEST(BlockSplitFinder, GrowsTheSameTreesFromFewRows) {
  expect_trees_of_whole_histograms(make_job(260, 9000));
}

TEST(BlockSplitFinder, GrowsTheSameVectorLeavesFromSamplesOfCompactRows) {
  Job job = make_job(260, 9000);
  job.table.compact = true;
  for (float& label : job.table.labels) label = std::fmod(std::floor(std::fabs(label)), 3);
  for (int64_t row = 0; row < job.table.rows(); ++row) job.table.weights.push_back(row % 50);
  job.description.objective.kind = KINDLING_OBJECTIVE_KIND_SOFTPROB;
  job.description.objective.output_count = 3;
  job.description.trees.vector_leaves = 1;
  job.description.trees.subsample = job.description.trees.column_sample_by_node = 0.8F;
  expect_trees_of_whole_histograms(job);
}

TEST(BlockSplitFinder, GrowsTheSameTreesFromNarrowGradientsAndManyBins) {
  Job job = make_job(17'000, 108);
  job.description.trees.max_bin = 20'000;
  expect_trees_of_whole_histograms(job);
}

}  // namespace
}  // namespace kindling::testing
