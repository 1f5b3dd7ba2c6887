// Light nodes keep no histogram, and must give the trees that histograms give.

#include <gtest/gtest.h>

#include <cmath>

#include "cpu/train/sections.h"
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

// Two workers keep whole histograms. Alone, a node of so many rows must be light somewhere.
void expect_trees_of_whole_histograms(const Job& job, int64_t light_rows) {
  const InstructionSet set = available_instruction_sets().back();
  std::string alone;
  run_workers(1, 3, set, [&](const Context& context) {
    const Input input = job.table.input();
    const int32_t max_bin = job.description.trees.max_bin;
    const auto cuts = input.dataset().cuts_and_summary(input.source(), max_bin, context).cuts;
    const auto matrix = input.dataset().binned(input.source(), cuts, context);
    const HistogramLayout layout(*cuts, matrix->slot_order(), matrix->first_slots(), 1, 0);
    const auto sections = divide_into_sections(*matrix, layout, job.table.rows(), context);
    ASSERT_TRUE(std::any_of(sections.begin(), sections.end(),
                            [&](const Section& section) { return section.is_light(light_rows); }));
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

TEST(LightNodes, GrowTheSameTreesFromFewRows) {
  expect_trees_of_whole_histograms(make_job(260, 2400), 260);
}

TEST(LightNodes, GrowTheSameVectorLeavesFromSamplesOfCompactRows) {
  Job job = make_job(260, 2400);
  job.table.compact = true;
  for (float& label : job.table.labels) label = std::fmod(std::floor(std::fabs(label)), 3);
  for (int64_t row = 0; row < job.table.rows(); ++row) job.table.weights.push_back(row % 50);
  job.description.objective.kind = KINDLING_OBJECTIVE_KIND_SOFTPROB;
  job.description.objective.output_count = 3;
  job.description.trees.vector_leaves = 1;
  job.description.trees.subsample = job.description.trees.column_sample_by_node = 0.8F;
  expect_trees_of_whole_histograms(job, 260);
}

TEST(LightNodes, GrowTheSameTreesFromNarrowGradientsAndManyBins) {
  Job job = make_job(17'000, 108);
  job.description.trees.max_bin = 20'000;
  expect_trees_of_whole_histograms(job, 17'000);
}

TEST(LightNodes, GrowTheSameTreesBelowHeavyNodes) {
  Job job = make_job(3000, 1800);
  job.description.trees.max_depth = 6;
  expect_trees_of_whole_histograms(job, 200);
}

Job with_many_categories() {
  Job job{Table::mixed(6000, 12, 3)};
  job.description.trees.max_depth = 7;
  for (int64_t row = 0; row < job.table.rows(); ++row) {
    for (const int64_t column : {4, 10}) {
      const uint32_t code = RandomKey(column).below(row, column == 4 ? 3000 : 300);
      job.table.at(row, column) = code % 17 == 0 ? NAN : static_cast<float>(code);
      job.table.labels[row] += 4 * RandomKey(0).uniform(code);
    }
  }
  return job;
}

TEST(LightNodes, VisitOnlyTheirOwnCategories) {
  Job job = with_many_categories();
  expect_trees_of_whole_histograms(job, 300);

  // Categories that have rows but no weight lie among the absent ones.
  job.description.trees.alpha = 2;
  expect_trees_of_whole_histograms(job, 300);
  job.description.trees.max_categories_for_one_hot = 1000;
  expect_trees_of_whole_histograms(job, 300);
}

TEST(LightNodes, VisitOnlyTheirOwnSparseEntries) {
  Job job{Table::mixed(1200, 600, 5)};
  job.description.trees.max_depth = 6;
  for (size_t cell = 0; cell < job.table.values.size(); ++cell) {
    if (cell % 600 > 1 && RandomKey(1).uniform(cell) < 0.97F) job.table.values[cell] = NAN;
    if (cell % 6 == 2 && !std::isnan(job.table.values[cell])) job.table.values[cell] = 1;
  }
  expect_trees_of_whole_histograms(job, 50);

  std::vector<int8_t> directions(600);
  for (size_t column = 2; column < directions.size(); column += 6) {
    directions[column] = column % 4 == 0 ? 1 : -1;
  }
  job.description.trees.monotone_constraints = directions.data();
  job.description.trees.column_sample_by_node = 0.7F;
  expect_trees_of_whole_histograms(job, 50);
}

}  // namespace
}  // namespace kindling::testing
