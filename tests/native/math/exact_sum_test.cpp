#include "math/exact_sum.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <vector>

#include "math/random.h"
#include "support/workers.h"

namespace kindling {
namespace {

double sum_of(const std::vector<double>& terms) {
  ExactSum sum;
  for (const double term : terms) sum.add(term);

  // A batch must cancel finite terms exactly, and agree on the others.
  for (const InstructionSet set : testing::available_instruction_sets()) {
    std::vector<double> negated = terms;
    for (double& term : negated) term = -term;
    ExactSum rest = sum;
    rest.add_batch(negated, set);
    const auto is_finite = [](double term) { return std::isfinite(term); };
    EXPECT_TRUE(std::all_of(terms.begin(), terms.end(), is_finite) ? rest.value() == 0
                                                                   : std::isnan(rest.value()));
  }
  return sum.value();
}

TEST(ExactSum, RoundsTwoTermsAsAdditionDoes) {
  const RandomKey random(1);
  for (uint64_t draw = 0; draw < 40'000; draw += 2) {
    const auto first = bit_cast<double>(random.bits(draw));
    const int32_t shift = static_cast<int32_t>(random.below(draw + 1, 70));
    const double second = std::ldexp(first * (random.with(draw).uniform(0) * 2 - 1), -shift);
    if (std::isnan(first)) continue;
    ASSERT_EQ(sum_of({first}), first);
    ASSERT_EQ(sum_of({first, second}), first + second);
  }
}

TEST(ExactSum, LosesNothingToCancellationOrOverflow) {
  EXPECT_EQ(sum_of({}), 0);
  EXPECT_EQ(sum_of({1e300, 1e-300, -1e300}), 1e-300);
  EXPECT_EQ(sum_of({DBL_MAX, DBL_MAX, -DBL_MAX}), DBL_MAX);
  EXPECT_EQ(sum_of({-DBL_MAX, -DBL_MAX}), -INFINITY);
  EXPECT_EQ(sum_of({1, -DBL_TRUE_MIN, -1}), -DBL_TRUE_MIN);
}

TEST(ExactSum, BreaksARoundingTieWithItsSmallestTerm) {
  EXPECT_EQ(sum_of({1, 0x1p-53}), 1);
  EXPECT_EQ(sum_of({1, 0x1p-53, 1e-300}), 1 + 0x1p-52);
  EXPECT_EQ(sum_of({-1, -0x1p-53, -1e-300}), -1 - 0x1p-52);
}

TEST(ExactSum, TreatsInfinityAndNaNAsAdditionDoes) {
  EXPECT_EQ(sum_of({1, INFINITY, INFINITY}), INFINITY);
  EXPECT_EQ(sum_of({-INFINITY, 1}), -INFINITY);
  EXPECT_TRUE(std::isnan(sum_of({INFINITY, -INFINITY})));
  EXPECT_TRUE(std::isnan(sum_of({1, NAN})));
}

TEST(ExactSum, TakesAFullBatchOfTheWidestTerms) {
  for (const double term : {2 - DBL_EPSILON, -0x1.fffffffffffffp999, DBL_MIN - DBL_TRUE_MIN}) {
    EXPECT_EQ(sum_of(std::vector<double>(ExactSum::max_batch, term)), term * ExactSum::max_batch);
  }
}

TEST(ExactSum, MergesToTheSumOfAllTerms) {
  const RandomKey random(2);
  std::vector<ExactSum> parts(5);
  int64_t expected = 0;
  for (uint64_t draw = 0; draw < 1000; ++draw) {
    const int64_t term = static_cast<int64_t>(random.bits(draw)) >> 11;
    expected += term;
    parts[draw % 5].add(std::ldexp(static_cast<double>(term), -30));
  }
  ExactSum total;
  for (const ExactSum& part : parts) total.merge(part);
  EXPECT_EQ(total.value(), std::ldexp(static_cast<double>(expected), -30));

  for (int32_t doubling = 0; doubling < 60; ++doubling) total.merge(ExactSum(total));
  EXPECT_EQ(total.value(), std::ldexp(static_cast<double>(expected), 30));
}

}  // namespace
}  // namespace kindling
