#include "cpu/train/tree_gradients.h"

#include <gtest/gtest.h>

#include <cmath>

#include "cpu/train/exponent_counts.h"
#include "support/training.h"
#include "support/workers.h"
#include "tree/gradient_scale.h"

namespace kindling::testing {
namespace {

TEST(ExponentCounts, AreThoseOfAPlainLoop) {
  for (const int64_t count : {0, 1, 63, 64, 2048, 2049, 5000}) {
    for (const uint32_t exponents : {1, 20, 256}) {
      std::vector<float> values;
      std::vector<int64_t> expected(ExponentHistogram::buckets);
      uint32_t highest = 0;
      for (int64_t index = 0; index < count; ++index) {
        const uint32_t exponent = index % 7 == 3 ? 0 : 255 - RandomKey(1).below(index, exponents);
        values.push_back(bit_cast<float>(exponent << 23 | static_cast<uint32_t>(index % 2) << 31));
        ++expected[exponent];
        highest = std::max(highest, exponent);
      }
      for (const InstructionSet set : available_instruction_sets()) {
        std::vector<int64_t> counts(ExponentHistogram::buckets);
        EXPECT_EQ(count_exponents(values, set, counts.data()), highest);
        EXPECT_EQ(counts, expected);
      }
    }
  }
}

TEST(TreeGradients, AreRightWhetherOrNotTheScaleIsTheLastTrees) {
  constexpr int64_t rows = 20'000;
  const Table table = Table::mixed(rows, 1, 2);
  const Input input = table.input();
  run_workers(1, 2, available_instruction_sets().back(), [&](const Context& context) {
    const auto cuts = input.dataset().cuts_and_summary(input.source(), 256, context).cuts;
    const auto matrix = input.dataset().binned(input.source(), cuts, context);
    const Shards shards(rows, 2, 2);
    RowPartition partition(*matrix, shards, context);
    const std::vector<float> ones(rows, 1);
    const Planes<const float> hessians{ones.data(), rows, 1};
    RoundGradients round(input.targets(), hessians, {1, 1, 0}, context);
    TreeGradients gradients(round, shards, 0, context);

    uint64_t tree = 0;
    for (const float largest : {1.5F, 1.9F, 3.0F, 1.0F, 1e30F, 1e30F, 1.0F, 1.0F}) {
      std::vector<float> values(rows);
      for (int64_t row = 0; row < rows; ++row) values[row] = RandomKey(tree).uniform(row) - 0.5F;
      values[++tree * 2000] = largest;
      round.set({values.data(), rows, 1}, hessians);
      const GradientScale scale =
          choose_gradient_scale(gradients.sample({0, 1}, {RandomKey(0)}, partition));
      ASSERT_EQ(scale.narrow, largest < 10);
      GradientSum total{};
      gradients.quantise(scale, {&total, 1});

      GradientSum expected_total{};
      for (int64_t row = 0; row < rows; ++row) {
        const GradientSum expected = scale.quantise(values[row], 1);
        ASSERT_EQ(scale.narrow ? unpack(gradients.packed(0)[row]) : gradients.wide(0)[row],
                  expected);
        expected_total += expected;
      }
      EXPECT_EQ(total, expected_total);
    }
  });
}

}  // namespace
}  // namespace kindling::testing
