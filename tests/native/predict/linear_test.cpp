#include <gtest/gtest.h>

#include <cmath>

#include "predict/random_forest.h"

namespace kindling::testing {
namespace {

using Floats = std::vector<float>;

class Linear : public ::testing::Test {
 protected:
  Floats run(KindlingPredictionKind kind) const {
    return predict(model_.create(), model_.prediction(kind), table_.dense());
  }

  TestModel model_{2, 2, KINDLING_OBJECTIVE_KIND_SOFTMAX, {0.5F, 0.25F}, {}, {1, 2, 3, 4, 50, 60}};
  TestTable table_{2, 2, {-20, NAN, 1, 2}};
};

TEST_F(Linear, AddsThePresentFeaturesToTheBias) {
  EXPECT_EQ(run(KINDLING_PREDICTION_KIND_MARGIN), (Floats{30.5F, 20.25F, 57.5F, 70.25F}));
  EXPECT_EQ(run(KINDLING_PREDICTION_KIND_VALUE), (Floats{0, 1}));
}

TEST_F(Linear, ContributesEachTerm) {
  EXPECT_EQ(run(KINDLING_PREDICTION_KIND_CONTRIBUTIONS),
            (Floats{-20, 0, 50.5F, -40, 0, 60.25F, 1, 6, 50.5F, 2, 8, 60.25F}));
  const Floats pairs = run(KINDLING_PREDICTION_KIND_INTERACTIONS);
  EXPECT_EQ(Floats(pairs.begin() + 27, pairs.end()), (Floats{2, 0, 0, 0, 8, 0, 0, 0, 60.25F}));
}

TEST_F(Linear, GivesOneNaNOnEveryProcessorWhenItsTermsOverflow) {
  model_.linear_weights = {3e38F, 0, -3e38F, 0, 0, 0};
  table_ = {1, 2, {2, 2}};
  EXPECT_EQ(bit_cast<uint32_t>(run(KINDLING_PREDICTION_KIND_MARGIN)[0]), 0x7FC00000U);
  const KindlingPrediction margins = model_.prediction(KINDLING_PREDICTION_KIND_MARGIN);
  EXPECT_EQ(bit_cast<uint32_t>(predict(model_.create(), margins, table_.sparse())[0]), 0x7FC00000U);
}

TEST_F(Linear, HasNoLeaves) {
  const Outcome outcome = try_predict(
      model_.create(), model_.prediction(KINDLING_PREDICTION_KIND_LEAF), table_.dense());
  EXPECT_EQ(outcome.status, KINDLING_STATUS_UNSUPPORTED);
  EXPECT_EQ(outcome.message, "A linear model has no leaves.");
}

TEST_F(Linear, SumsInTheOrderOfTheFeaturesInEveryLayout) {
  RandomForests random({"", 40}, 6);
  model_.feature_count = 40;
  model_.linear_weights = random.numbers(41 * 2);
  const TestTable table(3001, 40, random.numbers(3001 * 40));
  const Floats base_margins = random.numbers(table.rows() * 2);
  Floats expected = base_margins;
  for (int64_t index = 0; index < size_of(expected); ++index) {
    const float* weights = &model_.linear_weights[index % 2];
    expected[index] += weights[40 * 2];
    for (int32_t feature = 0; feature < 40; ++feature) {
      expected[index] += table[index / 2][feature] * weights[feature * 2];
    }
  }
  const KindlingPrediction margins{
      KINDLING_PREDICTION_KIND_MARGIN, 2, 0, 0, base_margins.data(), 0, {}};
  for (const KindlingBatch& batch : table.layouts()) {
    ASSERT_EQ(predict(model_.create(), margins, batch), expected);
  }
}

}  // namespace
}  // namespace kindling::testing
