#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "support/training.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

KindlingTrainerDescription from_zero(int32_t max_depth) {
  static const float zero = 0;
  KindlingTrainerDescription description = default_description();
  description.base_scores = &zero;
  description.trees.max_depth = max_depth;
  return description;
}

bool goes_left(const Tree& tree, int32_t node, float value) {
  if (std::isnan(value)) return tree.default_left[node] != 0;
  if (tree.categorical[node] == 0) return value < tree.thresholds[node];
  const Span<const int32_t> set = tree.categories_of(node);
  return std::find(set.begin(), set.end(), static_cast<int32_t>(value)) == set.end();
}

// For squared error from zero, G is minus the sum of labels and H the count of rows.
template <typename GoesLeft>
double gain_of(const Table& table, const std::vector<int64_t>& rows, const GoesLeft& is_left) {
  double sums[2] = {};
  double counts[2] = {};
  for (const int64_t row : rows) {
    sums[is_left(row)] += table.labels[row];
    ++counts[is_left(row)];
  }
  const auto score = [](double sum, double count) { return sum * sum / (count + 1); };
  return score(sums[0], counts[0]) + score(sums[1], counts[1]) -
         score(sums[0] + sums[1], counts[0] + counts[1]);
}

double best_numeric_gain(const Table& table, const std::vector<int64_t>& rows) {
  double best = 0;
  for (int64_t column = 0; column < table.columns; ++column) {
    for (size_t index = 0; table.categorical[column] == 0 && index < rows.size(); ++index) {
      const float value = table.at(rows[index], column);
      const float threshold = std::isnan(value) ? INFINITY : value;
      const auto below = [&](int64_t row) { return table.at(row, column) < threshold; };
      const auto not_above = [&](int64_t row) { return !(table.at(row, column) >= threshold); };
      best = std::max({best, gain_of(table, rows, below), gain_of(table, rows, not_above)});
    }
  }
  return best;
}

TEST(Grower, TakesTheBestSplitAndWeightAtEveryNode) {
  const Table table = Table::mixed(250, 6, 2);
  const Tree tree = train(table, from_zero(4), 1)[0];
  std::vector<std::vector<int64_t>> rows(tree.node_count(), std::vector<int64_t>());
  rows[0].resize(table.rows());
  std::iota(rows[0].begin(), rows[0].end(), 0);
  ASSERT_GT(tree.node_count(), 15);
  for (int32_t node = 0; node < tree.node_count(); ++node) {
    double sum = 0;
    for (const int64_t row : rows[node]) sum += table.labels[row];
    EXPECT_EQ(tree.covers[node], rows[node].size());
    EXPECT_NEAR(tree.base_weights[node], sum / (rows[node].size() + 1), 1e-6);
    if (tree.is_leaf(node)) continue;
    const auto is_left = [&](int64_t row) {
      return goes_left(tree, node, table.at(row, tree.features[node]));
    };
    EXPECT_NEAR(tree.gains[node], gain_of(table, rows[node], is_left), 1e-3);
    EXPECT_GE(tree.gains[node], best_numeric_gain(table, rows[node]) - 1e-3);
    for (const int64_t row : rows[node]) {
      rows[is_left(row) ? tree.left_children[node] : tree.right_children[node]].push_back(row);
    }
  }
}

TEST(Grower, PrefersTheLowerFeatureInATie) {
  Table table = Table::mixed(5000, 24, 2);
  table.categorical.clear();
  for (size_t cell = 0; cell < table.values.size(); ++cell) {
    table.values[cell] = table.values[cell / 24 * 24];
  }
  run_workers(1, 4, InstructionSet::portable, [&](const Context& context) {
    const Tree tree = train(table, from_zero(4), 1, context)[0];
    EXPECT_GT(tree.node_count(), 7);
    EXPECT_EQ(tree.features, std::vector<int32_t>(tree.node_count(), 0));
  });
}

TEST(Grower, StopsAtMaxLeavesUnderBothPolicies) {
  for (const auto policy : {KINDLING_GROW_POLICY_DEPTHWISE, KINDLING_GROW_POLICY_LOSSGUIDE}) {
    for (const int32_t leaves : {1, 2, 11}) {
      KindlingTrainerDescription description = from_zero(0);
      description.trees.grow_policy = policy;
      description.trees.max_leaves = leaves;
      EXPECT_EQ(train(Table::mixed(1000, 6, 2), description, 1)[0].node_count(), 2 * leaves - 1);
    }
  }
}

// Nodes are expanded ahead of their turn, and that must not show. A split's turn is the number of
// its left child.
void expect_highest_gain_first(float column_sample_by_node) {
  const Table table = Table::mixed(3000, 6, 2);
  const auto grow = [&](int32_t leaves) {
    KindlingTrainerDescription description = from_zero(0);
    description.trees.grow_policy = KINDLING_GROW_POLICY_LOSSGUIDE;
    description.trees.max_leaves = leaves;
    description.trees.column_sample_by_node = column_sample_by_node;
    return train(table, description, 1)[0];
  };
  const Tree large = grow(200);
  for (int32_t node = 0; node < large.node_count(); ++node) {
    const int32_t turn = large.left_children[node];
    for (int32_t waiting = 0; waiting < turn; ++waiting) {
      if (large.left_children[waiting] <= turn) continue;
      EXPECT_GE(large.gains[node], large.gains[waiting]);
    }
  }
  for (const int32_t leaves : {7, 40, 120}) {
    const Tree small = grow(leaves);
    for (int32_t node = 0; node < small.node_count(); ++node) {
      const bool was_split = !large.is_leaf(node) && large.left_children[node] < small.node_count();
      EXPECT_EQ(small.left_children[node], was_split ? large.left_children[node] : -1);
      EXPECT_EQ(small.base_weights[node], large.base_weights[node]);
    }
  }
}

TEST(Grower, TakesTheHighestGainFirstUnderLossguide) { expect_highest_gain_first(1); }
TEST(Grower, SamplesANodesColumnsWheneverItIsExpanded) { expect_highest_gain_first(0.7F); }

// Useless features with many bins leave room for few histograms, so siblings cannot subtract.
TEST(Grower, GrowsTheSameTreeWithoutRoomToKeepHistograms) {
  Table table = Table::mixed(400, 4, 2);
  const std::string roomy = bytes_of(train(table, from_zero(5), 1));

  constexpr int64_t padded_columns = 600;
  Table padded;
  padded.columns = padded_columns;
  padded.categorical.assign(padded_columns, 1);
  std::fill_n(padded.categorical.begin(), 4, 0);
  padded.labels = table.labels;
  for (int64_t row = 0; row < table.rows(); ++row) {
    for (int64_t column = 0; column < padded_columns; ++column) {
      padded.values.push_back(column < 4 ? table.at(row, column) : 4095);
    }
  }
  KindlingTrainerDescription description = from_zero(5);
  description.trees.max_category_threshold = 1;
  EXPECT_TRUE(bytes_of(train(padded, description, 1)) == roomy);
}

TEST(Grower, GrowsTheSameTreeForLabelsOfAnyMagnitude) {
  const Table table = Table::mixed(1000, 6, 2);
  const Tree ordinary = train(table, from_zero(3), 1)[0];
  for (const float factor : {0x1p70F, 0x1p-70F}) {
    Table scaled = table;
    for (float& label : scaled.labels) label *= factor;
    const Tree tree = train(scaled, from_zero(3), 1)[0];
    EXPECT_EQ(tree.thresholds, ordinary.thresholds);
    ASSERT_EQ(tree.node_count(), ordinary.node_count());
    EXPECT_EQ(tree.leaf_values.back(), ordinary.leaf_values.back() * factor);
  }
}

TEST(Grower, SendsValuesThatANodeNeverSawTheSafeWay) {
  const Table table = Table::mixed(600, 12, 2);
  int32_t without_missing = 0;
  int32_t parting_missing = 0;
  for (const Tree& tree : train(table, from_zero(7), 5)) {
    std::vector<std::vector<int64_t>> rows(tree.node_count(), std::vector<int64_t>());
    rows[0].resize(table.rows());
    std::iota(rows[0].begin(), rows[0].end(), 0);
    for (int32_t node = 0; node < tree.node_count(); ++node) {
      if (tree.is_leaf(node)) continue;
      const int32_t left = tree.left_children[node];
      size_t missing = 0;
      for (const int64_t row : rows[node]) {
        const float value = table.at(row, tree.features[node]);
        missing += std::isnan(value) ? 1 : 0;
        rows[goes_left(tree, node, value) ? left : left + 1].push_back(row);
      }
      ASSERT_EQ(tree.covers[left], rows[left].size());
      const bool default_left = tree.default_left[node] != 0;
      if (missing == 0) {
        ++without_missing;
        EXPECT_EQ(default_left, rows[left].size() > rows[left + 1].size());
      } else if (missing == rows[default_left ? left : left + 1].size() &&
                 tree.categorical[node] == 0) {
        ++parting_missing;
        EXPECT_NE(goes_left(tree, node, 3e38F), default_left);
        EXPECT_NE(goes_left(tree, node, -3e38F), default_left);
      }
    }
  }
  EXPECT_GT(without_missing, 20);
  EXPECT_GT(parting_missing, 0);
}

TEST(Grower, AllowsAChildOfExactlyMinChildWeight) {
  Table table;
  for (int32_t row = 0; row < 20'000; ++row) {
    table.values.push_back(row < 10);
    table.labels.push_back(row < 10 ? 100 : 1);
    table.weights.push_back(0.1F);
  }
  EXPECT_EQ(train(table, from_zero(1), 1)[0].node_count(), 3);
}

TEST(Grower, ListsTheSmallSideOfAHugeCategorySet) {
  Table table;
  table.categorical = {1};
  for (int32_t row = 0; row < 200'000; ++row) {
    table.values.push_back(static_cast<float>(row % 100'000));
    table.labels.push_back(row % 100'000 >= 99'990 ? 100 : 0);
  }
  const Tree tree = train(table, from_zero(1), 1)[0];
  std::vector<int32_t> expected(10);
  std::iota(expected.begin(), expected.end(), 99'990);
  EXPECT_EQ(tree.categories, expected);
  EXPECT_NEAR(tree.base_weights[2], 100.0 * 20 / 21, 1e-4);
}

TEST(RowSampling, KeepsTheShareAskedForAndTheSumsUnbiased) {
  const Table table = Table::mixed(100'000, 2, 2);
  KindlingTrainerDescription description = from_zero(1);
  const Tree whole = train(table, description, 1)[0];
  description.trees.subsample = 0.25F;
  EXPECT_NEAR(train(table, description, 1)[0].covers[0], 25'000, 500);

  description.trees.sampling_method = KINDLING_SAMPLING_METHOD_GRADIENT_BASED;
  const Tree sampled = train(table, description, 1)[0];
  EXPECT_NE(sampled.covers[0], whole.covers[0]);
  EXPECT_NEAR(sampled.covers[0], whole.covers[0], 2500);
  EXPECT_NEAR(sampled.base_weights[0], whole.base_weights[0], 0.03);
}

// No row has the other features.
Cuts cuts_with_every(int32_t step, int32_t features) {
  Cuts cuts(10);
  for (int32_t feature = 0; feature < features; ++feature) {
    feature % step == 0 ? cuts.add_feature({1}, false, 5) : cuts.add_feature({}, false, 0);
  }
  return cuts;
}

TEST(FeatureChooser, ListsNoEmptyFeatureAndGivesTheOthersTheirShare) {
  KindlingTreeOptions given = default_description().trees;
  given.column_sample_by_tree = given.column_sample_by_node = 0.5F;
  const TreeOptions options(given, 1000);
  FeatureChooser chooser(options, cuts_with_every(200, 1000));
  std::map<int32_t, int32_t> times;
  for (uint64_t tree = 0; tree < 4000; ++tree) {
    chooser.start_tree(RandomKey(tree));
    for (const int32_t feature : chooser.choose(0, 0)) ++times[feature];
  }
  ASSERT_EQ(times.size(), 5);
  for (const auto& [feature, count] : times) {
    EXPECT_EQ(feature % 200, 0);
    EXPECT_NEAR(count, 1000, 100);
  }
}

TEST(FeatureChooser, NestsTreeLevelAndNodeSamples) {
  KindlingTreeOptions given = default_description().trees;
  given.column_sample_by_tree = given.column_sample_by_level = given.column_sample_by_node = 0.5F;
  const TreeOptions options(given, 43);
  FeatureChooser chooser(options, cuts_with_every(1, 43));
  std::set<int32_t> ever;
  for (uint64_t tree = 0; tree < 20; ++tree) {
    chooser.start_tree(RandomKey(tree));
    for (int32_t node = 0; node < 600; ++node) chooser.add_split(node, 2 * node + 1, 0);
    std::set<int32_t> in_tree;
    for (int32_t depth = 0; depth < 30; ++depth) {
      std::set<int32_t> in_level;
      for (int32_t node = 0; node < 40; ++node) {
        const Span<const int32_t> chosen = chooser.choose(depth * 40 + node, depth);
        ASSERT_EQ(chosen.size(), 5);
        in_level.insert(chosen.begin(), chosen.end());
      }
      ASSERT_EQ(in_level.size(), 10);
      in_tree.insert(in_level.begin(), in_level.end());
    }
    ASSERT_EQ(in_tree.size(), 21);
    ever.insert(in_tree.begin(), in_tree.end());
  }
  EXPECT_EQ(ever.size(), 43);
}

}  // namespace
}  // namespace kindling::testing
