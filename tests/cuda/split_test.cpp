#include <deque>

#include "cuda/train/split_finder.h"
#include "support/binned_table.h"
#include "tree/split_search.h"

namespace kindling::cuda {
namespace {

// A node of some of a table's rows, that may use some of its features.
struct RandomNode {
  // `pairs` has a plane for each output.
  RandomNode(const BinnedTable& table, const std::vector<GradientSum>& pairs, int32_t outputs,
             int32_t one_in, RandomKey random)
      : totals(outputs), bounds(outputs, {-INFINITY, INFINITY}) {
    std::vector<uint32_t> rows;
    for (uint32_t row = 0; row < table.matrix().rows(); ++row) {
      if (random.below(row, one_in) == 0) rows.push_back(row);
    }
    for (int32_t output = 0; output < outputs; ++output) {
      const GradientSum* plane = pairs.data() + output * table.matrix().rows();
      for (const uint32_t row : rows) totals[output] += plane[row];
      const std::vector<GradientSum> sums = table.histogram(rows, plane);
      histogram.insert(histogram.end(), sums.begin(), sums.end());
    }
    for (int32_t feature = 0; feature < table.cuts().feature_count(); ++feature) {
      if (table.cuts().bin_count(feature) == 0) continue;
      if (random.with(1).below(feature, one_in) == 0) features.push_back(feature);
    }
    if (one_in == 2) bounds.back() = {-0.1F, 0.3F};
  }

  SplitQuery query(int32_t buffer) { return {0, buffer, totals, bounds, features, &best}; }

  std::vector<GradientSum> totals;
  std::vector<WeightBounds> bounds;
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
  int32_t outputs = 1;
  for_each_size_and_schedule([&](int64_t rows, RandomKey random) {
    outputs = outputs == 1 ? 3 : 1;
    const BinnedTable table(GetParam(), rows, random, stream());
    const Cuts& cuts = table.cuts();
    // Gradients of only two values make many candidates tie.
    std::vector<GradientSum> pairs = random_pairs(rows * outputs, random);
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
    const Histograms histograms(table.matrix(), outputs, node_count, stream());
    std::deque<RandomNode> nodes;
    std::vector<SplitQuery> queries;
    for (int32_t index = 0; index < node_count; ++index) {
      RandomNode& node = nodes.emplace_back(table, pairs, outputs, index + 1, random.with(index));
      stream().upload(node.histogram.data(), size_of(node.histogram), histograms.buffer(index));
      queries.push_back(node.query(index));
    }
    SplitFinder(table.matrix(), options, outputs, stream()).find(queries, histograms, rules);

    std::vector<int32_t> features;
    for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
      if (cuts.bin_count(feature) > 0) features.push_back(feature);
    }
    const HistogramLayout layout(cuts, features, cuts.first_slots(), outputs, 256);
    const HistogramLayout::Range all = layout.range(0, layout.size());
    SplitSearch search(layout, InstructionSet::portable);
    for (int32_t index = 0; index < node_count; ++index) {
      const HistogramPart histogram{nodes[index].histogram.data(), 0, cuts.slot_count()};
      layout.accumulate(all, histogram);
      Split expected;
      search.improve(queries[index], all, histogram, rules, expected);
      expect_same(nodes[index].best, expected);
      found_count += expected.exists() ? 1 : 0;
    }
  });
  EXPECT_GT(found_count, 5);
}

KINDLING_TEST_EACH_TABLE(Splits);

}  // namespace
}  // namespace kindling::cuda
