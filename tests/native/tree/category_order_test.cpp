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
    order.sort({&sums, 1}, rules);
    for (int32_t step = 0; step < category_steps(count, rules); ++step) {
      EXPECT_EQ(order.bins()[step], expected[step]);
      EXPECT_EQ(order.bins()[count - 1 - step], expected[count - 1 - step]);
    }
  }
}

// Few distinct gradients make many ties.
TEST(CategoryOrder, PutsBothEndsInOrderOfWeightAndThenOfBin) {
  for (const int32_t count : {1, 5, 23, 24, 25, 64, 256, 257, 2000}) {
    for (const uint64_t absent_quarters : {0, 1, 3, 4}) {
      std::vector<GradientSum> bins(count);
      for (int32_t bin = 0; bin < count; ++bin) {
        if (RandomKey(2).bits(bin) % 4 < absent_quarters) continue;
        bins[bin] = {static_cast<int64_t>(RandomKey(1).bits(bin) % 41) - 20, 3};
      }
      expect_both_ends_in_order(bins);
    }
  }
}

}  // namespace
}  // namespace kindling::testing
