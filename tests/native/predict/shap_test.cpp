#include <gtest/gtest.h>

#include <bitset>
#include <cmath>
#include <cstring>
#include <numeric>

#include "cpu/predict/shap_packs.h"
#include "predict/quadrature.h"
#include "predict/random_forest.h"
#include "predict/shap_forest.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

constexpr KindlingPredictionKind contributions = KINDLING_PREDICTION_KIND_CONTRIBUTIONS;
constexpr KindlingPredictionKind interactions = KINDLING_PREDICTION_KIND_INTERACTIONS;

// A tree's expected value when only the features in `known` are.
double expectation(const Tree& tree, int32_t node, const float* row, uint32_t known,
                   int32_t component) {
  if (tree.is_leaf(node)) return tree.weight * tree.leaf_values[node * tree.leaf_size + component];
  if ((known >> tree.features[node] & 1) != 0) {
    return expectation(tree, naive_child(tree, node, row), row, known, component);
  }
  double sum = 0;
  for (const int32_t child : {tree.left_children[node], tree.right_children[node]}) {
    const double share = tree.covers[node] == 0 ? 0.5 : tree.covers[child] / tree.covers[node];
    sum += share * expectation(tree, child, row, known, component);
  }
  return sum;
}

// Shapley's definitions, summed over every coalition of features.
class BruteForce {
 public:
  BruteForce(const TestModel& model, const float* row, int32_t output)
      : features_(static_cast<int32_t>(model.feature_count)),
        worth_(1 << features_, model.base_scores[output]) {
    for (const Tree& tree : model.trees) {
      if (output < tree.output || output >= tree.output + tree.leaf_size) continue;
      for (uint32_t known = 0; known < worth_.size(); ++known) {
        worth_[known] += expectation(tree, 0, row, known, output - tree.output);
      }
    }
  }

  double contribution(int32_t feature) const {
    if (feature == features_) return worth_[0];
    const uint32_t bit = 1U << feature;
    return average(bit, features_, [&](uint32_t set) { return worth_[set | bit] - worth_[set]; });
  }

  double interaction(int32_t first, int32_t second) const {
    if (first == second) {
      double rest = contribution(first);
      for (int32_t other = 0; other < features_; ++other) {
        if (other != first) rest -= interaction(first, other);
      }
      return rest;
    }
    if (first == features_ || second == features_) return 0;
    const uint32_t one = 1U << first;
    const uint32_t two = 1U << second;
    return average(one | two, features_ - 1, [&](uint32_t set) {
      return (worth_[set | one | two] - worth_[set | one] - worth_[set | two] + worth_[set]) / 2;
    });
  }

 private:
  // Weighs each coalition of k players by k! (players - k - 1)! / players!.
  template <typename Effect>
  double average(uint32_t excluded, int32_t players, const Effect& effect) const {
    double sum = 0;
    for (uint32_t set = 0; set < worth_.size(); ++set) {
      if ((set & excluded) != 0) continue;
      const auto size = static_cast<double>(std::bitset<32>(set).count());
      sum += effect(set) * std::tgamma(size + 1) * std::tgamma(players - size);
    }
    return sum / std::tgamma(players + 1);
  }

  int32_t features_;
  std::vector<double> worth_;
};

class Shap : public ::testing::TestWithParam<ForestShape> {
 protected:
  RandomForests random_{GetParam(), 2};
  TestModel model_ = random_.model();
};

TEST_P(Shap, MatchesShapleysDefinition) {
  const TestTable table = random_.table(6);
  const ModelHandle handle = model_.create();
  const std::vector<float> single =
      predict(handle, model_.prediction(contributions), table.dense());
  const std::vector<float> pairs = predict(handle, model_.prediction(interactions), table.dense());
  const float* next_single = single.data();
  const float* next_pair = pairs.data();
  for (int64_t row = 0; row < table.rows(); ++row) {
    for (int32_t output = 0; output < model_.output_count; ++output) {
      const BruteForce exact(model_, table[row], output);
      for (int32_t first = 0; first <= model_.feature_count; ++first) {
        ASSERT_NEAR(*next_single++, exact.contribution(first), 2e-6);
        for (int32_t second = 0; second <= model_.feature_count; ++second) {
          ASSERT_NEAR(*next_pair++, exact.interaction(first, second), 2e-6);
        }
      }
    }
  }
}

TEST_P(Shap, HasTheSameBitsOnEveryPath) {
  const TestTable table = random_.table(71);
  for (const KindlingPredictionKind kind : {contributions, interactions}) {
    KindlingPrediction prediction = model_.prediction(kind);
    const ModelHandle plain = model_.create(KINDLING_INSTRUCTION_SET_PORTABLE);
    std::vector<float> expected;
    for (int64_t row = 0; row < table.rows(); ++row) {
      KindlingBatch one = table.dense();
      one.row_count = 1;
      one.values = table[row];
      for (const float number : predict(plain, prediction, one)) expected.push_back(number);
    }
    for (const InstructionSet set : available_instruction_sets()) {
      const ModelHandle handle = model_.create(static_cast<KindlingInstructionSet>(set));
      for (const KindlingBatch& batch : table.layouts()) {
        prediction.threads = prediction.threads % 3 + 1;
        ASSERT_EQ(predict(handle, prediction, batch), expected);
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(
    Shapes, Shap,
    ::testing::Values(ForestShape{"NoTrees", 2, 0}, ForestShape{"NoFeatures", 0, 3, 1},
                      ForestShape{"OneFeature", 1, 4, 9}, ForestShape{"FewOfTheFeatures", 9, 1, 4},
                      ForestShape{"Full", 8, 8, 128, Growth::level},
                      ForestShape{"Chains", 9, 4, 40, Growth::chain},
                      ForestShape{"Categories", 5, 9, 30, Growth::anywhere, 40, 6},
                      ForestShape{"Classes", 5, 9, 20, Growth::anywhere, 40, 6, 3},
                      ForestShape{"VectorLeaves", 5, 9, 20, Growth::anywhere, 40, 6, 3, true}),
    ::testing::PrintToStringParamName());

// Few rows put splits in the lanes, where a batch puts rows.
class ShapAlone : public Shap {
 protected:
  void expect_bits_of_batch(const KindlingPrediction& prediction) {
    const TestTable table = random_.table(32);
    const std::vector<float> batch =
        predict(model_.create(KINDLING_INSTRUCTION_SET_PORTABLE), prediction, table.dense());
    for (const InstructionSet set : available_instruction_sets()) {
      const ModelHandle handle = model_.create(static_cast<KindlingInstructionSet>(set));
      for (const int64_t rows : {1, 19, 20}) {
        KindlingBatch few = table.dense();
        few.row_count = rows;
        const std::vector<float> actual = predict(handle, prediction, few);
        ASSERT_EQ(size_of(actual), size_of(batch) / table.rows() * rows);
        ASSERT_EQ(std::memcmp(actual.data(), batch.data(), actual.size() * sizeof(float)), 0)
            << rows << " rows, set " << static_cast<int>(set);
      }
    }
  }
};

TEST_P(ShapAlone, HasTheBitsOfABatch) { expect_bits_of_batch(model_.prediction(contributions)); }

TEST_P(ShapAlone, HasThemInARangeThatLeavesOutATreeWithoutCovers) {
  model_.trees[0].covers.clear();
  const int64_t trees = size_of(model_.trees);
  expect_bits_of_batch({contributions, 2, trees / 3, trees / 2, nullptr, 0, {}});
}

INSTANTIATE_TEST_SUITE_P(
    Shapes, ShapAlone,
    ::testing::Values(ForestShape{"OnlyRoots", 3, 4, 1}, ForestShape{"Stumps", 4, 700, 2},
                      ForestShape{"SeveralChunks", 13, 60, 200, Growth::level},
                      ForestShape{"SeveralRules", 12, 70, 40, Growth::anywhere, 40, 30},
                      ForestShape{"LargerThanAChunk", 6, 3, 5000, Growth::level},
                      ForestShape{"LongPathsOfFewFeatures", 3, 5, 200, Growth::chain},
                      ForestShape{"Classes", 5, 40, 20, Growth::anywhere, 40, 6, 3},
                      ForestShape{"VectorLeaves", 5, 40, 20, Growth::anywhere, 40, 6, 3, true}),
    ::testing::PrintToStringParamName());

class ShapPackLimits : public ShapAlone {
 protected:
  bool fits() const {
    std::vector<const Tree*> trees;
    trees.reserve(model_.trees.size());
    for (const Tree& tree : model_.trees) trees.push_back(&tree);
    const Forest forest(trees, model_.feature_count, model_.output_count);
    return ShapPacks(forest, ShapForest(forest, model_.trees)).fits;
  }
};

TEST_P(ShapPackLimits, AllowAWordOfFeaturesOnAPath) {
  for (const int32_t features : {32, 33}) {
    for (Tree& tree : model_.trees) {
      int32_t splits = 0;
      for (int32_t node = 0; node < tree.node_count(); ++node) {
        if (!tree.is_leaf(node)) tree.features[node] = splits++ % features;
      }
    }
    EXPECT_EQ(fits(), features == 32);
    expect_bits_of_batch(model_.prediction(contributions));
  }
}

TEST_P(ShapPackLimits, LeaveTwoKindsOfLeavesToTheWalk) {
  model_.trees = RandomForests({"", 5, 3, 9, Growth::level, 40, 0, 2}, 1).model().trees;
  EXPECT_TRUE(fits());
  model_.trees[1] = RandomForests({"", 5, 1, 9, Growth::level, 40, 0, 2, true}, 1).model().trees[0];
  EXPECT_FALSE(fits());
  expect_bits_of_batch(model_.prediction(contributions));
}

INSTANTIATE_TEST_SUITE_P(Shapes, ShapPackLimits,
                         ::testing::Values(ForestShape{"Chains", 33, 3, 70, Growth::chain, 40, 0,
                                                       2}),
                         ::testing::PrintToStringParamName());

TEST(ShapSums, GiveTheMarginOfAnyRangeOfTheDeepestTrees) {
  RandomForests random({"", 300, 6, ShapForest::max_depth + 1, Growth::chain}, 3);
  const TestModel model = random.model();
  const TestTable table = random.table(9);
  const std::vector<float> base_margins = random.numbers(table.rows());
  const KindlingPrediction prediction{contributions, 2, 1, 4, base_margins.data(), 0, {}};
  const std::vector<float> terms = predict(model.create(), prediction, table.dense());
  const std::vector<float> margins = naive_margins(model, prediction, table);
  for (int64_t row = 0; row < table.rows(); ++row) {
    const float* first = &terms[row * 301];
    EXPECT_NEAR(std::accumulate(first, first + 301, 0.0), margins[row], 1e-5);
  }
}

TEST(ShapLimits, RefuseOnlyTheTreesThatCannotBeExplained) {
  RandomForests random({"", 4, 5, 8}, 4);
  TestModel model = random.model();
  model.trees[1].covers.clear();
  model.trees[2].covers[0] = -1;
  model.trees[3] =
      RandomForests({"", 4, 1, ShapForest::max_depth + 2, Growth::chain}, 4).model().trees[0];
  const ModelHandle handle = model.create();
  const TestTable table = random.table(2);
  const auto explain = [&](int64_t tree) {
    return try_predict(handle, {contributions, 1, tree, 1, nullptr, 0, {}}, table.dense());
  };
  EXPECT_EQ(explain(0).status, KINDLING_STATUS_OK);
  EXPECT_EQ(explain(1).status, KINDLING_STATUS_UNSUPPORTED);
  EXPECT_NE(
      explain(1).message.find("Tree 1 has no contributions or interactions: it has no covers"),
      std::string::npos);
  EXPECT_NE(explain(2).message.find("of node 0 is -1"), std::string::npos);
  EXPECT_NE(explain(3).message.find("its depth is 257, and the limit is 256"), std::string::npos);
  EXPECT_EQ(explain(4).status, KINDLING_STATUS_OK);
}

TEST(Quadrature, IntegratesPowersExactly) {
  for (int32_t count = 1; count <= ShapForest::max_depth / 2; ++count) {
    const std::vector<QuadraturePoint> rule = gauss_legendre(count);
    for (const int32_t power : {0, count, 2 * count - 1}) {
      double sum = 0;
      for (const QuadraturePoint& point : rule)
        sum += point.weight * std::pow(point.position, power);
      ASSERT_NEAR(sum * (power + 1), 1, 1e-11) << count << " points, power " << power;
    }
  }
}

}  // namespace
}  // namespace kindling::testing
