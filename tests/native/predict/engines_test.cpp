#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "common/thread_pool.h"
#include "cpu/predict/cpu_forest.h"
#include "predict/random_forest.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

std::vector<const Tree*> pointers_to(const TestModel& model) {
  std::vector<const Tree*> pointers(model.trees.size());
  for (size_t index = 0; index < pointers.size(); ++index) pointers[index] = &model.trees[index];
  return pointers;
}

InstructionSet best_set() { return available_instruction_sets().back(); }

constexpr int64_t forced_blocks[] = {65, bit_rows, 1, bit_rows - 1, 63};
constexpr int64_t forced_rows = 2 * bit_rows + 128;

class Engines : public ::testing::TestWithParam<ForestShape> {
 protected:
  RandomForests random_{GetParam(), 1};
  TestModel model_ = random_.model();
};

TEST_P(Engines, MatchANaiveWalkInEveryLayoutAndInstructionSet) {
  for (const InstructionSet set : available_instruction_sets()) {
    const ModelHandle handle = model_.create(static_cast<KindlingInstructionSet>(set));
    for (const int64_t rows : {0, 1, 31, 32, 33, 129, 651}) {
      const TestTable table = random_.table(rows);
      const KindlingPrediction margins = model_.prediction(KINDLING_PREDICTION_KIND_MARGIN);
      const KindlingPrediction leaves = model_.prediction(KINDLING_PREDICTION_KIND_LEAF);
      const std::vector<float> expected_margins = naive_margins(model_, margins, table);
      const std::vector<float> expected_leaves = naive_leaves(model_, leaves, table);
      for (const KindlingBatch& batch : table.layouts()) {
        SCOPED_TRACE(::testing::Message() << rows << " rows, layout " << batch.layout << ", set "
                                          << static_cast<int>(set));
        ASSERT_EQ(predict(handle, margins, batch), expected_margins);
        ASSERT_EQ(predict(handle, leaves, batch), expected_leaves);
      }
    }
  }
}

TEST_P(Engines, TakeAnyRangeOfTreesBaseMarginsAndThreads) {
  const ModelHandle handle = model_.create();
  for (const int64_t rows : {1, 3, 30, 100, 3000}) {
    const TestTable table = random_.table(rows);
    const std::vector<float> base_margins = random_.numbers(rows * model_.output_count);
    KindlingPrediction prediction = model_.prediction(KINDLING_PREDICTION_KIND_MARGIN);
    prediction.first_tree = random_.below(prediction.tree_count / 2 + 1);
    prediction.tree_count -= prediction.first_tree + random_.below(prediction.tree_count / 4 + 1);
    prediction.base_margins = base_margins.data();
    prediction.threads = 3;
    ASSERT_EQ(predict(handle, prediction, table.dense()), naive_margins(model_, prediction, table));
    prediction.kind = KINDLING_PREDICTION_KIND_LEAF;
    ASSERT_EQ(predict(handle, prediction, table.sparse()), naive_leaves(model_, prediction, table));
  }
}

// A TestTable's sparse rows turned round, so that they are read in bulk.
struct AscendingEntries {
  explicit AscendingEntries(const KindlingBatch& descending)
      : columns(descending.column_indices, descending.column_indices + descending.value_count),
        values(descending.values, descending.values + descending.value_count),
        view(descending) {
    for (const int64_t* offset = view.row_offsets; offset != view.row_offsets + view.row_count;
         ++offset) {
      std::reverse(columns.begin() + offset[0], columns.begin() + offset[1]);
      std::reverse(values.begin() + offset[0], values.begin() + offset[1]);
    }
    view.column_indices = columns.data();
    view.values = values.data();
  }

  std::vector<int32_t> columns;
  std::vector<float> values;
  KindlingBatch view;
};

// The plan could send everything to the walk, and the tests above would still pass. Each block
// finds the cells as the last one left them.
void expect_naive_margins_from_bits(TestModel model, const TestTable& table) {
  const Forest forest(pointers_to(model), model.feature_count, model.output_count);
  const BitForest bits(forest);
  const AscendingEntries ascending(table.sparse());
  model.base_scores.assign(model.output_count, 0);
  const std::vector<float> expected =
      naive_margins(model, model.prediction(KINDLING_PREDICTION_KIND_MARGIN), table);
  for (const InstructionSet set : available_instruction_sets()) {
    if (!can_run_byte_kernels(set)) continue;
    const ScoringPlan plan{&forest, {0, size_of(model.trees)}, set, &bits, true, 0, 0};
    for (const KindlingBatch& view : {table.dense(), table.sparse(), ascending.view}) {
      const Batch batch(view, model.feature_count, 0);
      std::vector<float> planes(expected.size());
      BlockScorer scorer(plan, batch);
      int64_t begin = 0;
      for (const int64_t rows : forced_blocks) {
        scorer.add_margins(begin, begin + rows, {&planes[begin], table.rows(), model.output_count});
        begin += rows;
      }
      std::vector<float> actual(expected.size());
      copy_to_rows({planes.data(), table.rows(), model.output_count}, actual.data());
      ASSERT_EQ(actual, expected) << "layout " << view.layout << ", set " << static_cast<int>(set);
    }
  }
}

TEST_P(Engines, MatchWhenTheBitForestIsForced) {
  if (!can_run_byte_kernels(best_set())) GTEST_SKIP() << "This processor lacks AVX2 and NEON.";
  expect_naive_margins_from_bits(model_, random_.table(forced_rows));
}

TEST_P(Engines, GiveATrainerTheSameMarginsRoundByRound) {
  const TestTable table = random_.table(700);
  const std::vector<float> expected =
      naive_margins(model_, model_.prediction(KINDLING_PREDICTION_KIND_MARGIN), table);
  const std::vector<const Tree*> trees = pointers_to(model_);
  ThreadPool pool(2);
  constexpr int64_t first_row = 5;
  for (const int64_t round_size : {1, 10}) {
    std::vector<float> planes;
    for (const float score : model_.base_scores) {
      planes.insert(planes.end(), first_row + table.rows(), score);
    }
    const Planes<float> margins{planes.data(), first_row + table.rows(), model_.output_count};
    for (int64_t first = 0; first < size_of(trees); first += round_size) {
      const CpuForest round({&trees[first], std::min(round_size, size_of(trees) - first)},
                            model_.feature_count, model_.output_count, best_set());
      const KindlingBatch view = table.layouts()[first / round_size % 4];
      round.add_margins(Batch(view, model_.feature_count, first_row), margins, pool);
    }
    std::vector<float> actual(planes.size());
    copy_to_rows(margins, actual.data());
    EXPECT_EQ(actual[(first_row - 1) * model_.output_count], model_.base_scores[0]);
    actual.erase(actual.begin(), actual.begin() + first_row * model_.output_count);
    ASSERT_EQ(actual, expected);
  }
}

// Past each power of two, the leaves' code has one more bit, and may take another kernel.
TEST(BitForest, HoldsTreesOfEachSizeUpToItsLimit) {
  if (!can_run_byte_kernels(best_set())) GTEST_SKIP() << "This processor lacks AVX2 and NEON.";
  for (int32_t power = 2; power <= BitForest::max_leaves; power *= 2) {
    for (const int32_t leaves : {power, power + 1}) {
      SCOPED_TRACE(leaves);
      RandomForests random({"", 12, 2, leaves, Growth::level, 40, 9}, 1);
      const TestModel model = random.model();
      const Forest forest(pointers_to(model), model.feature_count, model.output_count);
      EXPECT_EQ(BitForest(forest).trees[0].fits(), leaves <= BitForest::max_leaves);
      expect_naive_margins_from_bits(model, random.table(forced_rows));
    }
  }
}

// A stump for each threshold, and a row on each and between each two.
TEST(BitForest, TellsApartAnyNumberOfThresholds) {
  if (!can_run_byte_kernels(best_set())) GTEST_SKIP() << "This processor lacks AVX2 and NEON.";
  std::vector<float> values(forced_rows, NAN);
  for (int32_t row = 0; row < 600; ++row)
    values[row * 7 % forced_rows] = static_cast<float>(row) / 2 - 1;
  const TestTable table(forced_rows, 1, values);
  for (const int32_t count :
       {1, 2, 3, 4, 7, 8, 14, 15, 16, 17, 30, 31, 32, 63, 64, 65, 127, 128, 254, 255}) {
    SCOPED_TRACE(count);
    TestModel model = RandomForests({"", 1, 1, 2}, 1).model();
    model.trees.resize(int64_t{2} * count, Tree(model.trees[0]));
    for (int32_t index = 0; index < 2 * count; ++index) {
      model.trees[index].thresholds[0] = static_cast<float>(index % count);
      model.trees[index].default_left[0] = index < count ? 1 : 0;
      model.trees[index].weight = static_cast<float>(1 + index);
    }
    expect_naive_margins_from_bits(model, table);
  }
}

TEST(BitForest, TabulatesLargeSetsInStages) {
  if (!can_run_byte_kernels(best_set())) GTEST_SKIP() << "This processor lacks AVX2 and NEON.";
  RandomForests random({"", 2, 70, 256, Growth::level, 40, 300}, 1);
  const TestModel model = random.model();
  const BitForest bits(Forest(pointers_to(model), model.feature_count, model.output_count));
  EXPECT_GT(bits.sets.stage_count(), 1);
  for (const BitTree& tree : bits.trees) EXPECT_TRUE(tree.fits());
  expect_naive_margins_from_bits(model, random.table(forced_rows));
}

TEST(BitForest, ShufflesTheSetsOfManyFeaturesWhosePlacesFitAByte) {
  if (!can_run_byte_kernels(best_set())) GTEST_SKIP() << "This processor lacks AVX2 and NEON.";
  for (const int32_t categories : {3, 123, 250, 251}) {
    SCOPED_TRACE(categories);
    RandomForests random({"", 300, 300, 64, Growth::level, 40, categories}, 1);
    const TestModel model = random.model();
    const BitForest bits(Forest(pointers_to(model), model.feature_count, model.output_count));
    ASSERT_FALSE(bits.sets.columns().empty());
    for (const BitSets::Column& column : bits.sets.columns()) {
      EXPECT_EQ(column.is_shuffled, column.dictionary.size() <= 254);
    }
    expect_naive_margins_from_bits(model, random.table(forced_rows));
  }
}

TEST(BitForest, IsNotPlannedWhenItsPagesAreNearlyEmpty) {
  if (!can_run_byte_kernels(best_set())) GTEST_SKIP() << "This processor lacks AVX2 and NEON.";
  for (const auto& [categories, is_planned] : {std::pair{20, true}, std::pair{300, false}}) {
    RandomForests random({"", 900, 300, 64, Growth::level, 40, categories}, 1);
    const TestModel model = random.model();
    const CpuForest forest(pointers_to(model), model.feature_count, model.output_count, best_set());
    const TestTable table = random.table(bit_rows);
    const KindlingBatch view = table.dense();
    const ScoringPlan plan =
        forest.plan_margins(Batch(view, model.feature_count, 0), {0, size_of(model.trees)});
    EXPECT_EQ(plan.bits != nullptr, is_planned) << categories;
  }
}

TEST(BitForest, CountsWholePagesAgainstItsMemory) {
  RandomForests random({"", 900, 30, 64, Growth::level, 40, 2000}, 1);
  const TestModel model = random.model();
  const Forest forest(pointers_to(model), model.feature_count, model.output_count);
  ASSERT_TRUE(forest.has_categories());
  int64_t allowed_bits = 0;
  for (const Node& node : forest.nodes()) {
    if (node.is_categorical())
      allowed_bits += 4096 + 256 * forest.view().sets[node.set_index()].word_count;
  }
  const BitForest bits(forest);
  int64_t table_bits = 0;
  for (int32_t stage = 0; stage < bits.sets.stage_count(); ++stage) {
    for (const SetTable& table : bits.sets.tables(stage)) table_bits += 64 * size_of(table.lines);
  }
  EXPECT_LE(table_bits, allowed_bits);
}

TEST(BitForest, LeavesToTheWalkAFeatureWithManyCategoriesInTinySets) {
  if (!can_run_byte_kernels(best_set())) GTEST_SKIP() << "This processor lacks AVX2 and NEON.";
  RandomForests random({"", 2, 60, 256, Growth::level, 40, 9}, 1);
  TestModel model = random.model();
  int32_t next_code = 0;
  for (Tree& tree : model.trees) {
    tree.categories.clear();
    for (int32_t node = 0; node < tree.node_count(); ++node) {
      if (tree.categorical[node] != 0) tree.categories.push_back(1000 + next_code++);
      tree.category_offsets[node + 1] = size_of(tree.categories);
    }
  }
  const BitForest bits(Forest(pointers_to(model), model.feature_count, model.output_count));
  EXPECT_FALSE(bits.trees[0].fits());
  EXPECT_TRUE(bits.trees[7].fits());  // it is only a root
  expect_naive_margins_from_bits(model, random.table(forced_rows));
}

// Dense rows are checked as they are encoded, in the slots that no tree uses too.
TEST(BitForest, RefusesAnInfinityAnywhereInADenseBlock) {
  if (!can_run_byte_kernels(best_set())) GTEST_SKIP() << "This processor lacks AVX2 and NEON.";
  constexpr int64_t rows = 129;
  constexpr int64_t columns = 9;
  TestModel model = RandomForests({"", 5, 40, 16}, 1).model();
  model.feature_count = columns;
  const KindlingPrediction margins = model.prediction(KINDLING_PREDICTION_KIND_MARGIN);
  for (const InstructionSet set : available_instruction_sets()) {
    const ModelHandle handle = model.create(static_cast<KindlingInstructionSet>(set));
    for (int64_t cell = 0; cell < rows * columns; cell += 5) {
      std::vector<float> values(rows * columns, NAN);
      values[cell] = cell % 2 == 0 ? INFINITY : -INFINITY;
      const Outcome outcome =
          try_predict(handle, margins, TestTable(rows, columns, values).dense());
      ASSERT_EQ(outcome.row, cell / columns);
      ASSERT_EQ(outcome.column, cell % columns);
    }
  }
}

TEST(TreeTops, ServeShallowTreesOnFewFeaturesAndFindTheSameLeaves) {
  if (!can_run_byte_kernels(best_set())) GTEST_SKIP() << "This processor lacks AVX2 and NEON.";
  const auto has_tops = [](const TestModel& model) {
    const Forest forest(pointers_to(model), model.feature_count, model.output_count);
    return TreeTops::build(forest, best_set()) != nullptr;
  };
  EXPECT_FALSE(has_tops(RandomForests({"", 129, 200, 64, Growth::level}, 1).model()));
  for (const ForestShape& shape : {ForestShape{"", 128, 200, 64, Growth::level},
                                   ForestShape{"", 3, 70, 300, Growth::anywhere, 700},
                                   ForestShape{"", 2, 300, 9, Growth::level, 40, 0, 3, true},
                                   ForestShape{"", 4, 300, 20, Growth::chain, 40, 5}}) {
    RandomForests random(shape, 1);
    TestModel model = random.model();
    ASSERT_TRUE(has_tops(model)) << shape.features;
    // Unused features make the walk look each slot up.
    model.feature_count *= 3;
    ForestShape wider = shape;
    wider.features *= 3;
    const TestTable table = RandomForests(wider, 2).table(fewest_batch_rows - 1);
    const KindlingPrediction leaves{KINDLING_PREDICTION_KIND_LEAF, 1, 5, 63, nullptr, 0, {}};
    for (const KindlingBatch& batch : table.layouts()) {
      ASSERT_EQ(
          predict(model.create(static_cast<KindlingInstructionSet>(best_set())), leaves, batch),
          naive_leaves(model, leaves, table));
    }
  }
}

TEST(TreeTops, DecideCategoriesUntilTheirTablesAreFull) {
  if (!can_run_byte_kernels(best_set())) GTEST_SKIP() << "This processor lacks AVX2 and NEON.";
  const std::pair<ForestShape, bool> cases[] = {
      {{"few codes", 7, 300, 64, Growth::level, 40, 5}, true},
      {{"codes that fill a byte", 4, 70, 64, Growth::level, 40, 252}, true},
      {{"too many codes in all", 15, 100, 64, Growth::level, 40, 252}, false},
      {{"more codes than a byte", 4, 100, 7, Growth::chain, 40, 600}, true},
      {{"too many codes in a column", 4, 100, 7, Growth::chain, 40, 1200}, false},
      {{"more levels than a top", 7, 300, 200, Growth::level, 40, 20}, false}};
  for (const auto& [shape, reaches_leaves] : cases) {
    SCOPED_TRACE(shape.name);
    RandomForests random(shape, 1);
    const TestModel model = random.model();
    const Forest forest(pointers_to(model), model.feature_count, model.output_count);
    const auto tops = TreeTops::build(forest, best_set());
    ASSERT_NE(tops, nullptr);
    EXPECT_EQ(tops->remaining_depth == 0, reaches_leaves);
    const TestTable table = random.table(fewest_batch_rows - 1);
    const KindlingPrediction margins{
        KINDLING_PREDICTION_KIND_MARGIN, 1, 5, shape.trees - 7, nullptr, 0, {}};
    EXPECT_EQ(predict(model.create(static_cast<KindlingInstructionSet>(best_set())), margins,
                      table.dense()),
              naive_margins(model, margins, table));
  }
}

INSTANTIATE_TEST_SUITE_P(
    Shapes, Engines,
    ::testing::Values(ForestShape{"NoTrees", 3, 0}, ForestShape{"NoFeatures", 0, 9, 1},
                      ForestShape{"Stumps", 4, 30, 2},
                      ForestShape{"ManyShallowTrees", 100, 131, 50, Growth::level},
                      ForestShape{"ManyTreesWithCategories", 7, 150, 9, Growth::level, 40, 5},
                      ForestShape{"FullDepthEight", 28, 12, 256, Growth::level},
                      ForestShape{"Lopsided", 11, 12, 256},
                      ForestShape{"Chains", 5, 9, 256, Growth::chain},
                      ForestShape{"MoreLeavesThanAByte", 8, 12, 257},
                      ForestShape{"ThresholdsForSeveralColumns", 2, 20, 200, Growth::level, 700},
                      ForestShape{"ThresholdsNearOneLine", 30, 20, 100, Growth::level, 11},
                      ForestShape{"ThresholdsNearTheLongestScan", 9, 20, 120, Growth::level, 62},
                      ForestShape{"FewCategories", 7, 20, 64, Growth::level, 40, 5},
                      ForestShape{"CategoriesThatFillAByte", 4, 20, 64, Growth::anywhere, 40, 252},
                      ForestShape{"MoreCategoriesThanAByte", 9, 30, 6, Growth::level, 40, 600},
                      ForestShape{"ManyColumnsInALevel", 300, 9, 256, Growth::level, 40, 20},
                      ForestShape{"FewOfManyFeatures", 400, 10, 8, Growth::anywhere, 40, 70},
                      ForestShape{"Classes", 6, 33, 16, Growth::anywhere, 40, 9, 3},
                      ForestShape{"VectorLeaves", 6, 11, 40, Growth::anywhere, 40, 9, 5, true}),
    ::testing::PrintToStringParamName());

}  // namespace
}  // namespace kindling::testing
