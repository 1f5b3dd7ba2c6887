#include "tree/category_order.h"

#include <gtest/gtest.h>

#include <numeric>

#include "math/random.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

// With equal hessians, weights fall as gradients rise.
void expect_both_ends_in_order(const std::vector<GradientSum>& bins) {
  SplitRules rules{};
  rules.gain = {1, 1, 1, 0, 0, {-1e9F, 1e9F}};
  rules.max_category_threshold = 64;
  const auto count = static_cast<int32_t>(bins.size());
  std::vector<int32_t> expected(count);
  std::iota(expected.begin(), expected.end(), 0);
  std::stable_sort(expected.begin(), expected.end(), [&](int32_t first, int32_t second) {
    return bins[first].gradient > bins[second].gradient;
  });
  for (const InstructionSet set : available_instruction_sets()) {
    CategoryOrder order(set);
    const FeatureSums sums{bins, {}};
    ASSERT_TRUE(order.sort({&sums, 1}, 0, rules));
    const CategoryEnds ends = order.ends();
    const auto expect_end = [&](const auto& found, int64_t found_count, const auto& wanted) {
      ASSERT_LE(found_count, category_steps(count, rules));
      for (int32_t step = 0; step < category_steps(count, rules); ++step) {
        if (step < found_count) {
          EXPECT_EQ(found[step], wanted[step]);
        } else {
          EXPECT_TRUE(bins[wanted[step]].is_zero());  // which an end may leave out
        }
      }
    };
    expect_end(ends.lowest.begin(), ends.lowest.size(), expected.begin());
    expect_end(std::reverse_iterator(ends.highest.end()), ends.highest.size(), expected.rbegin());
  }
}

// Few distinct gradients make many ties.
TEST(CategoryOrder, PutsBothEndsInOrderOfWeightAndThenOfBin) {
  for (const int32_t count : {1, 5, 23, 24, 25, 32, 33, 64, 65, 256, 257, 2000, 9000}) {
    for (const uint64_t absent_quarters : {0, 1, 3, 4}) {
      for (const auto& [lowest, values] : {std::pair(-20, 41), {-1, 3}, {1, 2}, {-50, 100'000}}) {
        std::vector<GradientSum> bins(count);
        for (int32_t bin = 0; bin < count; ++bin) {
          if (RandomKey(2).bits(bin) % 4 < absent_quarters) continue;
          bins[bin] = {lowest + int64_t{RandomKey(1).below(bin, values)}, 3};
        }
        expect_both_ends_in_order(bins);
      }
    }
  }
}

}  // namespace
}  // namespace kindling::testing
