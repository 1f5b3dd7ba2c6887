#include <deque>

#include "cuda/train/split_finder.h"
#include "support/binned_table.h"
#include "tree/split_search.h"

namespace kindling::cuda {
namespace {

// A node of some of a table's rows, that may use some of its features.
struct RandomNode {
  RandomNode(const BinnedTable& table, const std::vector<GradientSum>& pairs, int32_t one_in,
             RandomKey random) {
    std::vector<uint32_t> rows;
    for (uint32_t row = 0; row < pairs.size(); ++row) {
      if (random.below(row, one_in) != 0) continue;
      rows.push_back(row);
      total += pairs[row];
    }
    histogram = table.histogram(rows, pairs.data());
    for (int32_t feature = 0; feature < table.cuts().feature_count(); ++feature) {
      if (random.with(1).below(feature, one_in) == 0) features.push_back(feature);
    }
    if (one_in == 2) bounds = {-0.1F, 0.3F};
  }

  SplitQuery query(int32_t buffer) {
    return {0, buffer, {&total, 1}, {&bounds, 1}, features, &best};
  }

  GradientSum total{};
  WeightBounds bounds{-INFINITY, INFINITY};
  std::vector<GradientSum> histogram;
  std::vector<int32_t> features;
  Split best;
};

void expect_same(const Split& found, const Split& expected) {
  ASSERT_TRUE(same_bits<float>({found.gain}, {expected.gain}));
  if (!expected.exists()) return;
  EXPECT_EQ(found.feature, expected.feature);
  EXPECT_EQ(found.default_left, expected.default_left);
  EXPECT_EQ(found.first_right_bin, expected.first_right_bin);
  EXPECT_EQ(found.right_bins, expected.right_bins);
  EXPECT_TRUE(found.left == expected.left);
}

using Splits = TableTest;

TEST_P(Splits, EqualThoseOfTheHostsSearch) {
  int32_t found_count = 0;
  for_each_size_and_schedule([&](int64_t rows, RandomKey random) {
    const BinnedTable table(GetParam(), rows, random, stream());
    const Cuts& cuts = table.cuts();
    // Gradients of only two values make many candidates tie.
    std::vector<GradientSum> pairs = random_pairs(rows, random);
    if (random.below(1, 2) == 0) {
      for (GradientSum& pair : pairs)
        pair = {pair.gradient < 0 ? -(1LL << 32) : 1LL << 32, 1LL << 32};
    }

    TreeOptions options(testing::default_description().trees, cuts.feature_count());
    options.max_categories_for_one_hot = random.below(2, 3) == 0 ? 50 : 4;
    options.max_category_threshold = random.below(3, 3) == 0 ? 10'000 : 64;
    for (int32_t feature = 0; random.below(4, 2) == 0 && feature < cuts.feature_count();
         ++feature) {
      options.monotone.push_back(static_cast<int8_t>(random.below(10 + feature, 3) - 1));
    }
    const SplitRules rules{{0x1p-32, 0x1p-32, 1, 0.1 * random.below(5, 2), 0.5, {-2, 2}},
                           options.max_categories_for_one_hot,
                           options.max_category_threshold,
                           options.monotone};

    constexpr int32_t node_count = 5;
    const Histograms histograms(table.matrix(), 1, node_count, stream());
    std::deque<RandomNode> nodes;
    std::vector<SplitQuery> queries;
    for (int32_t index = 0; index < node_count; ++index) {
      RandomNode& node = nodes.emplace_back(table, pairs, index + 1, random.with(index));
      stream().upload(node.histogram.data(), cuts.slot_count(), histograms.buffer(index));
      queries.push_back(node.query(index));
    }
    SplitFinder(table.matrix(), options, stream()).find(queries, histograms, rules);

    SplitSearch search(cuts, cuts.first_slots(), 1, InstructionSet::portable);
    for (int32_t index = 0; index < node_count; ++index) {
      Split expected;
      search.find(queries[index], nodes[index].features, nodes[index].histogram.data(), rules,
                  expected);
      expect_same(nodes[index].best, expected);
      found_count += expected.exists() ? 1 : 0;
    }
  });
  EXPECT_GT(found_count, 5);
}

KINDLING_TEST_EACH_TABLE(Splits);

}  // namespace
}  // namespace kindling::cuda
