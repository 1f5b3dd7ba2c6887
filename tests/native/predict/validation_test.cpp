#include <gtest/gtest.h>

#include <cfloat>
#include <cmath>
#include <functional>

#include "predict/random_forest.h"

namespace kindling::testing {
namespace {

// Node 0 splits on a number, node 2 on categories, and nodes 1, 3 and 4 are leaves.
Tree small_tree() {
  Tree tree;
  tree.left_children = {1, -1, 3, -1, -1};
  tree.right_children = {2, -1, 4, -1, -1};
  tree.features = {0, 0, 1, 0, 0};
  tree.thresholds = {0.5F, 0, NAN, 0, 0};
  tree.default_left = {1, 0, 0, 0, 0};
  tree.categorical = {0, 0, 1, 0, 0};
  tree.category_offsets = {0, 0, 0, 2, 2, 2};
  tree.categories = {3, 7};
  tree.leaf_values = tree.base_weights = tree.gains = {0, 1, 0, 2, 3};
  tree.covers = {4, 2, 2, 1, 1};
  return tree;
}

// Spoils the second tree of a good model, or its description.
class Validation : public ::testing::Test {
 protected:
  void expect_refusal(const std::string& message) {
    KindlingModel* handle = nullptr;
    const Outcome outcome = outcome_of(kindling_model_create(&description_, &handle));
    EXPECT_EQ(outcome.status, KINDLING_STATUS_INVALID_MODEL) << message;
    EXPECT_NE(outcome.message.find(message), std::string::npos) << outcome.message;
    EXPECT_EQ(handle, nullptr);
  }

  template <typename Field, typename Value>
  void refuse(Field& field, Value value, const std::string& message) {
    const Field original = std::exchange(field, static_cast<Field>(value));
    expect_refusal(message);
    field = original;
  }

  TestModel model_{2, 1, KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, {0.5F}, {2, small_tree()}, {}};
  std::vector<KindlingTree> views_ = model_.views();
  KindlingModelDescription description_ = model_.describe(views_);
  Tree& tree_ = model_.trees[1];
  KindlingTree& view_ = views_[1];
};

TEST_F(Validation, NamesAFaultyFieldOfTheModel) {
  refuse(description_.feature_count, -1, "num_feature is -1");
  refuse(description_.feature_count, INT64_MAX, "must be from 0 to 2147483646");
  refuse(description_.objective.output_count, 0, "has 0 outputs");
  refuse(description_.objective.output_count, INT32_MAX, "from 1 to 65536");
  refuse(description_.base_scores, nullptr, "base_score is null");
  refuse(model_.base_scores[0], NAN, "base_score is NaN");
  refuse(model_.base_scores[0], 2, "score");
  refuse(description_.tree_count, -1, "num_trees is -1");
  refuse(description_.tree_count, INT64_MAX, "num_trees");
  refuse(description_.trees, nullptr, "trees are null");
  const float weights[] = {1, INFINITY, 0};
  description_.linear_weights = weights;
  expect_refusal("both trees and linear weights");
  refuse(description_.tree_count, 0, "Element 1 of the model's weights is Infinity");
}

TEST_F(Validation, NamesAFaultyFieldOfATree) {
  refuse(view_.node_count, 0, "Tree 1: num_nodes is 0");
  refuse(view_.node_count, INT32_MAX, "Tree 1: num_nodes takes the model past the limit");
  refuse(view_.leaf_size, 0, "Tree 1: size_leaf_vector is 0");
  refuse(view_.leaf_size, 2, "Tree 1: size_leaf_vector is 2");
  refuse(view_.output, 1, "Tree 1: tree_info is 1");
  refuse(view_.output, -1, "Tree 1: tree_info is -1");
  refuse(view_.weight, NAN, "Tree 1: weight_drop is NaN");
  refuse(view_.category_count, -1, "Tree 1: categories has -1");
  refuse(view_.left_children, nullptr, "Tree 1: left_children is null");
  refuse(view_.categories, nullptr, "Tree 1: categories is null");
}

TEST_F(Validation, NamesAFaultyNode) {
  refuse(tree_.left_children[2], 5, "Tree 1, node 2: left_children is 5");
  refuse(tree_.left_children[1], -2, "node 1: left_children is -2");
  refuse(tree_.right_children[2], -1, "node 2: right_children is -1");
  refuse(tree_.left_children[2], 0, "node 2: left_children is 0, which makes a cycle");
  refuse(tree_.left_children[2], 2, "node 2: left_children is 2, which makes a cycle");
  refuse(tree_.right_children[2], 1, "node 2: right_children is 1, which");
  refuse(tree_.right_children[2], 3, "two parents");
  refuse(tree_.features[0], 2, "node 0: split_indices is 2, but the model has 2 features");
  refuse(tree_.features[2], -1, "node 2: split_indices is -1");
  refuse(tree_.thresholds[0], NAN, "node 0: split_conditions is NaN");
  refuse(tree_.default_left[0], 2, "node 0: default_left is 2");
  refuse(tree_.categorical[0], 2, "node 0: split_type is 2");
  refuse(tree_.leaf_values[3], INFINITY, "node 3: the leaf's value in split_conditions");
  refuse(view_.weight, FLT_MAX, "node 3: the leaf's value in split_conditions overflows");
  refuse(tree_.category_offsets[0], -1, "node 0: categories_segments runs from -1");
  refuse(tree_.category_offsets[4], 1, "node 3: categories_segments runs from 2 to 1");
  refuse(tree_.category_offsets[5], 3, "node 4: categories_segments runs from 2 to 3");
  refuse(tree_.categories[0], -3, "node 2: categories holds -3");
  refuse(tree_.categories[1], 3, "node 2: categories holds 3");
}

TEST_F(Validation, IgnoresNodesThatTheRootDoesNotReach) {
  tree_.left_children[2] = -1;
  tree_.left_children[3] = 77;
  tree_.leaf_values[4] = tree_.covers[4] = NAN;
  const TestTable table(1, 2, {1, 7});
  const ModelHandle handle = model_.create();
  EXPECT_EQ(predict(handle, model_.prediction(KINDLING_PREDICTION_KIND_LEAF), table.dense()),
            (std::vector<float>{4, 2}));
  const auto explanation = model_.prediction(KINDLING_PREDICTION_KIND_CONTRIBUTIONS);
  EXPECT_EQ(try_predict(handle, explanation, table.dense()).status, KINDLING_STATUS_OK);
}

TEST_F(Validation, TakesTheMostFeaturesWithoutMemoryForEach) {
  model_.feature_count = INT32_MAX - 1;
  model_.objective = KINDLING_OBJECTIVE_KIND_SQUARED_ERROR;
  model_.output_count = 3;
  model_.base_scores = {0, 0, 0};
  tree_.features[0] = INT32_MAX - 2;
  const ModelHandle handle = model_.create();
  const std::vector<int64_t> offsets{0, 1, 1, 1, 1, 1, 1, 1, 1, 1};
  const int32_t column = INT32_MAX - 2;
  const float value = 1;
  for (const int64_t rows : {1, 9}) {
    const KindlingBatch batch{KINDLING_LAYOUT_SPARSE,
                              rows,
                              INT32_MAX - 1,
                              NAN,
                              &value,
                              offsets.data(),
                              &column,
                              1,
                              nullptr};
    EXPECT_EQ(predict(handle, model_.prediction(KINDLING_PREDICTION_KIND_MARGIN), batch)[0], 1 + 3);
  }
  const KindlingPrediction pairs = model_.prediction(KINDLING_PREDICTION_KIND_INTERACTIONS);
  int64_t width = 0;
  EXPECT_EQ(kindling_model_prediction_width(handle.get(), &pairs, &width),
            KINDLING_STATUS_INVALID_ARGUMENT);
}

TEST(ValidationOfMutants, RefusesThemOrPredictsByTheirRules) {
  RandomForests random({"", 5, 3, 12, Growth::anywhere, 40, 9, 2}, 5);
  const TestModel original = random.model();
  const TestTable table = random.table(40);
  const std::vector<int32_t> integers{-2, -1, 0, 1, 2, 4, 5, 9, 22, 40, INT32_MAX, INT32_MIN};
  const std::vector<float> floats{NAN, INFINITY, -INFINITY, 0, -1, 1e30F};
  const auto mutate = [&](auto& values, const auto& choices) {
    if (values.empty()) return;
    auto& value = values[random.below(size_of(values))];
    value = choices[random.below(size_of(choices))];
  };
  const std::vector<std::function<void(Tree&)>> mutations{
      [&](Tree& tree) { mutate(tree.left_children, integers); },
      [&](Tree& tree) { mutate(tree.right_children, integers); },
      [&](Tree& tree) { mutate(tree.features, integers); },
      [&](Tree& tree) { mutate(tree.default_left, integers); },
      [&](Tree& tree) { mutate(tree.categorical, integers); },
      [&](Tree& tree) { mutate(tree.category_offsets, integers); },
      [&](Tree& tree) { mutate(tree.categories, integers); },
      [&](Tree& tree) { mutate(tree.thresholds, floats); },
      [&](Tree& tree) { mutate(tree.leaf_values, floats); },
      [&](Tree& tree) { mutate(tree.covers, floats); },
      [&](Tree& tree) { tree.output = integers[random.below(size_of(integers))]; }};

  int32_t refused = 0;
  constexpr int32_t trials = 3000;
  for (int32_t trial = 0; trial < trials; ++trial) {
    TestModel model = original;
    for (int32_t count = 1 + trial % 3; count > 0; --count) {
      mutations[random.below(size_of(mutations))](model.trees[random.below(3)]);
    }
    const std::vector<KindlingTree> views = model.views();
    const KindlingModelDescription description = model.describe(views);
    KindlingModel* created = nullptr;
    const KindlingStatus status = kindling_model_create(&description, &created);
    const ModelHandle handle(created, kindling_model_free);
    if (status != KINDLING_STATUS_OK) {
      ASSERT_EQ(status, KINDLING_STATUS_INVALID_MODEL);
      ++refused;
      continue;
    }
    const KindlingPrediction margins = model.prediction(KINDLING_PREDICTION_KIND_MARGIN);
    ASSERT_EQ(predict(handle, margins, table.dense()), naive_margins(model, margins, table));
    const KindlingStatus explained =
        try_predict(handle, model.prediction(KINDLING_PREDICTION_KIND_CONTRIBUTIONS), table.dense())
            .status;
    ASSERT_TRUE(explained == KINDLING_STATUS_OK || explained == KINDLING_STATUS_UNSUPPORTED);
  }
  EXPECT_GT(refused, trials / 5);
  EXPECT_LT(refused, trials * 4 / 5);
}

}  // namespace
}  // namespace kindling::testing
