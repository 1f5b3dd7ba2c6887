#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <thread>

#include "common/error.h"
#include "common/thread_pool.h"
#include "cpu/predict/cpu_forest.h"
#include "predict/allocation_count.h"
#include "predict/random_forest.h"

namespace kindling::testing {
namespace {

constexpr KindlingPredictionKind margin = KINDLING_PREDICTION_KIND_MARGIN;

TEST(Prediction, AppliesTheLinkToOneRowAndToMany) {
  RandomForests random({"", 6, 30, 16, Growth::level, 40, 9, 3}, 7);
  TestModel model = random.model();
  for (const int64_t rows : {1, 1000}) {
    const TestTable table = random.table(rows);
    const std::vector<float> margins = naive_margins(model, model.prediction(margin), table);
    const KindlingPrediction values = model.prediction(KINDLING_PREDICTION_KIND_VALUE);
    model.objective = KINDLING_OBJECTIVE_KIND_SOFTMAX;
    const std::vector<float> classes = predict(model.create(), values, table.dense());
    model.objective = KINDLING_OBJECTIVE_KIND_SOFTPROB;
    const std::vector<float> chances = predict(model.create(), values, table.dense());
    ASSERT_EQ(size_of(classes), rows);
    for (int64_t row = 0; row < rows; ++row) {
      const float* own = &margins[row * 3];
      ASSERT_EQ(classes[row], std::max_element(own, own + 3) - own);
      ASSERT_NEAR(chances[row * 3], 1 / (1 + std::exp(own[1] - own[0]) + std::exp(own[2] - own[0])),
                  1e-6);
    }
  }
}

TEST(Prediction, OfOneDenseRowAllocatesNothing) {
  for (const int32_t features : {6, 50'000}) {
    RandomForests random({"", features, 30, 16, Growth::level, 40, 9, 3}, 8);
    TestModel model = random.model();
    model.objective = KINDLING_OBJECTIVE_KIND_SOFTMAX;
    const int64_t before_model = allocation_count();
    const ModelHandle handle = model.create();
    ASSERT_GT(allocation_count(), before_model);
    const TestTable table = random.table(1);
    const KindlingBatch row = table.dense();
    float output[30];
    for (const auto kind :
         {KINDLING_PREDICTION_KIND_VALUE, margin, KINDLING_PREDICTION_KIND_LEAF}) {
      const KindlingPrediction prediction{kind, 8, 0, 30, nullptr, 0, {}};
      const int64_t before = allocation_count();
      ASSERT_EQ(kindling_model_predict(handle.get(), &prediction, &row, output, 30),
                KINDLING_STATUS_OK);
      EXPECT_EQ(allocation_count(), before);
    }
  }
}

TEST(Prediction, NamesTheFirstInfinityEvenInAnUnusedFeature) {
  for (const int32_t trees : {0, 1, 60}) {
    TestModel model = RandomForests({"", 3, trees, 16}, 9).model();
    model.feature_count = 9;
    const ModelHandle handle = model.create();
    for (const int64_t rows : {1, 5000}) {
      std::vector<float> values(rows * 9);
      values[rows / 2 * 9 + 7] = values[(rows - 1) * 9 + 7] = -INFINITY;
      const TestTable table(rows, 9, values);
      for (const KindlingBatch& batch : table.layouts()) {
        for (const auto kind :
             {margin, KINDLING_PREDICTION_KIND_LEAF, KINDLING_PREDICTION_KIND_CONTRIBUTIONS}) {
          const Outcome outcome = try_predict(handle, {kind, 2, 0, trees, nullptr, 100, {}}, batch);
          ASSERT_EQ(outcome.status, KINDLING_STATUS_INVALID_DATA);
          ASSERT_EQ(outcome.row, 100 + rows / 2);
          ASSERT_EQ(outcome.column, 7);
        }
      }
    }
  }
}

TEST(Prediction, ByAForestWithoutTreesStillChecksTheBatch) {
  const TestTable table(2, 2, {1, 2, 3, INFINITY});
  ThreadPool pool(1);
  float margins[2] = {};
  for (const KindlingBatch& view : table.layouts()) {
    const CpuForest empty({}, 2, 1, InstructionSet::portable);
    EXPECT_THROW(empty.add_margins(Batch(view, 2, 0), {margins, 2, 1}, pool), Error);
  }
}

TEST(Prediction, RefusesBadArguments) {
  RandomForests random({"", 3, 4}, 10);
  const ModelHandle handle = random.model().create();
  const TestTable table = random.table(2);
  KindlingBatch batch = table.dense();
  float output[2];
  const auto message = [&](KindlingPrediction prediction, int64_t capacity = 2) {
    return outcome_of(kindling_model_predict(handle.get(), &prediction, &batch, output, capacity))
        .message;
  };
  EXPECT_EQ(message({margin, 1, 4, 0, nullptr, 0, {}}), "");
  EXPECT_EQ(message({margin, 1, 2, 3, nullptr, 0, {}}),
            "The prediction asks for 3 trees from tree 2, but the model has 4.");
  EXPECT_NE(message({margin, 1, -1, 1, nullptr, 0, {}}), "");
  EXPECT_NE(message({margin, 1, INT64_MAX, INT64_MAX, nullptr, 0, {}}), "");
  EXPECT_EQ(message({margin, 0, 0, 4, nullptr, 0, {}}),
            "The thread count is 0, but it must be at least 1.");
  EXPECT_EQ(message({static_cast<KindlingPredictionKind>(5), 1, 0, 4, nullptr, 0, {}}),
            "There is no prediction kind 5.");
  EXPECT_EQ(message({margin, 1, 0, 4, nullptr, 0, {}}, 1),
            "The output has room for 1 numbers, but 2 rows of 1 are needed.");
  const float base_margins[] = {0, NAN};
  EXPECT_EQ(message({margin, 1, 0, 4, base_margins, 0, {}}),
            "The base margin is NaN, but it must be finite.");
  batch.column_count = 2;
  EXPECT_EQ(message({margin, 1, 0, 4, nullptr, 0, {}}),
            "The data has 2 features, but 3 are expected.");
  EXPECT_EQ(kindling_model_predict(nullptr, nullptr, nullptr, nullptr, 0),
            KINDLING_STATUS_INVALID_ARGUMENT);
}

TEST(Prediction, FollowsAChainOfAHundredThousandSplits) {
  constexpr int32_t depth = 100'000;
  RandomForests random({"", 1, 1, depth + 1, Growth::chain}, 11);
  TestModel model = random.model();
  Tree& tree = model.trees[0];
  for (int32_t node = 0; node < tree.node_count(); ++node) {
    tree.default_left[node] = tree.left_children[node] > tree.right_children[node] ? 1 : 0;
  }
  const ModelHandle handle = model.create();
  const KindlingPrediction leaves = model.prediction(KINDLING_PREDICTION_KIND_LEAF);
  for (const int64_t rows : {1, 40}) {
    const TestTable table(rows, 1, std::vector<float>(rows, NAN));
    EXPECT_EQ(predict(handle, leaves, table.dense()),
              std::vector<float>(rows, static_cast<float>(tree.node_count() - 1)));
  }
}

TEST(Prediction, TellsAHundredThousandCategoriesApart) {
  RandomForests random({"", 2, 3, 4, Growth::level, 40, 100'000}, 12);
  const TestModel model = random.model();
  ASSERT_GT(model.trees[0].categories.size() + model.trees[1].categories.size(), 10'000U);
  const TestTable table = random.table(5000);
  EXPECT_EQ(predict(model.create(), model.prediction(margin), table.dense()),
            naive_margins(model, model.prediction(margin), table));
}

TEST(Prediction, SharesAModelBetweenThreadsFromItsFirstUse) {
  RandomForests random({"", 6, 40}, 13);
  const TestModel model = random.model();
  const TestTable table = random.table(200);
  for (const auto kind : {margin, KINDLING_PREDICTION_KIND_CONTRIBUTIONS}) {
    const ModelHandle handle = model.create();
    std::vector<std::vector<float>> results(4);
    std::vector<std::thread> threads;
    threads.reserve(results.size());
    for (std::vector<float>& result : results) {
      threads.emplace_back(
          [&] { result = predict(handle, model.prediction(kind), table.dense()); });
    }
    for (std::thread& thread : threads) thread.join();
    EXPECT_EQ(results,
              std::vector(4, predict(model.create(), model.prediction(kind), table.dense())));
  }
}

}  // namespace
}  // namespace kindling::testing
