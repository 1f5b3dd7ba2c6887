// The trainer through the C ABI alone, as the bindings use it.

#include <gtest/gtest.h>

#include <cmath>
#include <cstring>
#include <utility>

#include "support/training.h"

namespace kindling::testing {
namespace {

class TrainerApi : public ::testing::Test {
 protected:
  TrainerApi() {
    data.row_count = table.rows();
    data.column_count = table.columns;
    data.label_width = 1;
    data.labels = table.labels.data();
  }

  ~TrainerApi() override {
    kindling_trainer_free(trainer);
    kindling_model_free(model);
  }

  static KindlingRead read(void* context, int64_t index, KindlingBatch* batch) {
    TrainerApi& test = *static_cast<TrainerApi*>(context);
    if (index > 0) return KINDLING_READ_END;
    batch->row_count = test.table.rows();
    batch->column_count = test.table.columns;
    batch->missing = NAN;
    batch->values = test.table.values.data();
    return test.before_pass ? test.before_pass(*batch) : KINDLING_READ_BATCH;
  }

  KindlingStatus create() {
    KindlingDataset* dataset = nullptr;
    KindlingStatus status = kindling_dataset_create(&data, &dataset);
    description.training = {dataset, read, this};
    description.validation = &description.training;
    description.validation_count = 1;
    if (status == KINDLING_STATUS_OK) status = kindling_trainer_create(&description, &trainer);
    kindling_dataset_free(dataset);
    return status;
  }

  KindlingStatus boost() { return kindling_trainer_boost(trainer, 0.3F, nullptr, nullptr); }

  double rmse() {
    const KindlingMetric metric{KINDLING_METRIC_KIND_RMSE, NAN, 0};
    double score = NAN;
    EXPECT_EQ(kindling_trainer_score(trainer, 0, &metric, &score), KINDLING_STATUS_OK);
    return score;
  }

  static bool error_says(const char* words) {
    KindlingError error{};
    kindling_last_error(&error);
    return std::strstr(error.message, words) != nullptr;
  }

  Table table = Table::mixed(300, 4, 5);
  KindlingDatasetDescription data{};
  KindlingTrainerDescription description = default_description();
  KindlingTrainer* trainer = nullptr;
  KindlingModel* model = nullptr;
  std::function<KindlingRead(KindlingBatch&)> before_pass;
};

TEST_F(TrainerApi, TrainsAfterItsDataSetIsFreed) {
  ASSERT_EQ(create(), KINDLING_STATUS_OK);
  const double before = rmse();
  for (int32_t round = 0; round < 10; ++round) ASSERT_EQ(boost(), KINDLING_STATUS_OK);
  EXPECT_LT(rmse(), before / 3);
  KindlingTree tree{};
  EXPECT_EQ(kindling_trainer_tree(trainer, 9, &tree), KINDLING_STATUS_OK);
  EXPECT_EQ(kindling_trainer_tree(trainer, 10, &tree), KINDLING_STATUS_INVALID_ARGUMENT);
  float small[299];
  EXPECT_EQ(kindling_trainer_predictions(trainer, 0, KINDLING_PREDICTION_KIND_VALUE, small, 299),
            KINDLING_STATUS_INVALID_ARGUMENT);
}

TEST_F(TrainerApi, MovesItsFirstTreesIntoAModelThatOutlivesIt) {
  ASSERT_EQ(create(), KINDLING_STATUS_OK);
  for (int32_t round = 0; round < 3; ++round) ASSERT_EQ(boost(), KINDLING_STATUS_OK);
  KindlingTree grown{};
  ASSERT_EQ(kindling_trainer_tree(trainer, 1, &grown), KINDLING_STATUS_OK);
  const float weights[] = {1, 0.5F};
  ASSERT_EQ(kindling_trainer_finish(trainer, 2, weights, &model), KINDLING_STATUS_OK);
  EXPECT_EQ(boost(), KINDLING_STATUS_INVALID_ARGUMENT);
  EXPECT_TRUE(error_says("has finished"));
  kindling_trainer_free(std::exchange(trainer, nullptr));

  KindlingTree kept{};
  ASSERT_EQ(kindling_model_tree(model, 1, &kept), KINDLING_STATUS_OK);
  EXPECT_EQ(kept.leaf_values, grown.leaf_values);
  EXPECT_EQ(kept.left_children[0], 1);
  EXPECT_EQ(kept.weight, 0.5F);
  EXPECT_EQ(kindling_model_tree(model, 2, &kept), KINDLING_STATUS_INVALID_ARGUMENT);
}

TEST_F(TrainerApi, FinishesOnlyWithItsOwnTreesAndFiniteWeights) {
  ASSERT_EQ(create(), KINDLING_STATUS_OK);
  EXPECT_EQ(kindling_trainer_finish(trainer, 1, nullptr, &model), KINDLING_STATUS_INVALID_ARGUMENT);
  ASSERT_EQ(boost(), KINDLING_STATUS_OK);
  const float weight = NAN;
  EXPECT_EQ(kindling_trainer_finish(trainer, 1, &weight, &model), KINDLING_STATUS_INVALID_MODEL);
  EXPECT_EQ(model, nullptr);
}

TEST_F(TrainerApi, UndoesARoundThatIsStoppedHalfway) {
  int32_t polls = 0;
  description.trees.parallel_trees = 4;
  description.trees.max_depth = 3;
  description.stop_context = &polls;
  // A poll for each level: this is within the third tree of the second round.
  description.stop_check = [](void* count) -> int32_t {
    return ++*static_cast<int32_t*>(count) == 6 * 3 + 2;
  };
  ASSERT_EQ(create(), KINDLING_STATUS_OK);
  ASSERT_EQ(boost(), KINDLING_STATUS_OK);
  const double after_one = rmse();
  EXPECT_EQ(boost(), KINDLING_STATUS_STOPPED);
  int64_t trees = 0;
  kindling_trainer_tree_count(trainer, &trees);
  EXPECT_EQ(trees, 4);
  EXPECT_EQ(rmse(), after_one);
}

TEST_F(TrainerApi, StopsWithinADeepTree) {
  int32_t polls = 0;
  description.trees.max_depth = 0;
  description.stop_context = &polls;
  description.stop_check = [](void* count) -> int32_t {
    return ++*static_cast<int32_t*>(count) == 4;
  };
  ASSERT_EQ(create(), KINDLING_STATUS_OK);
  EXPECT_EQ(boost(), KINDLING_STATUS_STOPPED);
}

TEST_F(TrainerApi, RefusesNulls) {
  EXPECT_EQ(kindling_trainer_create(nullptr, &trainer), KINDLING_STATUS_INVALID_ARGUMENT);
  EXPECT_EQ(kindling_trainer_create(&description, &trainer), KINDLING_STATUS_INVALID_ARGUMENT);
  EXPECT_EQ(boost(), KINDLING_STATUS_INVALID_ARGUMENT);
  data.labels = nullptr;
  EXPECT_EQ(create(), KINDLING_STATUS_INVALID_ARGUMENT);
}

TEST_F(TrainerApi, NeverRunsTheObjectiveOnLabelsThatItHasNotChecked) {
  const float base_score = 0;
  description.base_scores = &base_score;
  description.custom_gradients = 1;
  data.label_width = 0;
  ASSERT_EQ(create(), KINDLING_STATUS_OK);
  EXPECT_EQ(boost(), KINDLING_STATUS_INVALID_ARGUMENT);
}

TEST_F(TrainerApi, NamesAParameterOutOfRange) {
  description.trees.subsample = NAN;
  EXPECT_EQ(create(), KINDLING_STATUS_INVALID_ARGUMENT);
  EXPECT_TRUE(error_says("subsample"));
}

TEST_F(TrainerApi, RefusesDataWithNoWeight) {
  const std::vector<float> zeros(300);
  data.weights = zeros.data();
  EXPECT_EQ(create(), KINDLING_STATUS_INVALID_DATA);
  EXPECT_TRUE(error_says("weight"));
}

TEST_F(TrainerApi, RefusesASourceThatChangesBetweenPasses) {
  int32_t passes = 0;
  const auto fails_if_second_pass = [&](const std::function<void(KindlingBatch&)>& change) {
    passes = 0;
    before_pass = [&](KindlingBatch& batch) {
      if (++passes == 2) change(batch);
      return KINDLING_READ_BATCH;
    };
    return create() == KINDLING_STATUS_INVALID_DATA && error_says("same rows");
  };
  EXPECT_TRUE(fails_if_second_pass([](KindlingBatch& batch) { --batch.row_count; }));
  EXPECT_TRUE(fails_if_second_pass([](KindlingBatch& batch) { ++batch.row_count; }));
  EXPECT_TRUE(fails_if_second_pass([&](KindlingBatch&) { table.at(0, 0) = NAN; }));
  EXPECT_TRUE(fails_if_second_pass([&](KindlingBatch&) { table.at(0, 0) = 1; }));
}

TEST_F(TrainerApi, StopsWhenTheReaderAsks) {
  before_pass = [](KindlingBatch&) { return KINDLING_READ_STOP; };
  EXPECT_EQ(create(), KINDLING_STATUS_STOPPED);
}

}  // namespace
}  // namespace kindling::testing
