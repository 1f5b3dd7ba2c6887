#include <gtest/gtest.h>

#include <cfloat>
#include <cmath>
#include <limits>
#include <vector>

#include "math/random.h"
#include "math/special.h"
#include "support/workers.h"

namespace kindling {
namespace {

// Half are spread evenly over the range, and half over its binary exponents.
template <typename T>
std::vector<T> sample(double lowest, double highest) {
  const RandomKey random(7);
  std::vector<T> points;
  for (uint64_t draw = 0; points.size() < 40'000; ++draw) {
    const double share = static_cast<double>(random.bits(draw) >> 11) * 0x1p-53;
    const T any = bit_cast<T>(static_cast<typename math::Format<T>::Bits>(random.bits(draw)));
    if (!(any >= lowest && any <= highest)) continue;
    points.push_back(any);
    points.push_back(static_cast<T>(lowest + share * (highest - lowest)));
  }
  return points;
}

// The worst error, in units in the last place.
template <typename T>
double worst_error(T (*function)(T), long double (*reference)(long double), double lowest,
                   double highest) {
  double worst = 0;
  for (const T x : sample<T>(lowest, highest)) {
    const long double expected = reference(x);
    const T rounded = std::abs(static_cast<T>(expected));
    const T unit = std::nextafter(rounded, std::numeric_limits<T>::infinity()) - rounded;
    const auto error = static_cast<double>(std::abs(function(x) - expected) / unit);
    if (std::isnan(error)) return error;
    worst = std::max(worst, error);
  }
  return worst;
}

template <typename T>
class Functions : public ::testing::Test {};
using Precisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(Functions, Precisions);

TYPED_TEST(Functions, AreAccurateOverTheirWholeRange) {
  using T = TypeParam;
  const double largest = std::numeric_limits<T>::max();
  const double least = std::numeric_limits<T>::denorm_min();
  EXPECT_LT(worst_error<T>(math::exp, expl, std::log(least) - 3, std::log(largest) - 0.01), 1.5);
  EXPECT_LT(worst_error<T>(math::expm1, expm1l, -200, 80), 2);
  EXPECT_LT(worst_error<T>(math::expm1, expm1l, -2, 2), 2);
  EXPECT_LT(worst_error<T>(math::log, logl, least, largest), 1.5);
  EXPECT_LT(worst_error<T>(math::log, logl, least, 4), 1.5);
  EXPECT_LT(worst_error<T>(math::log1p, log1pl, -0.9999, 4), 2);
  EXPECT_LT(worst_error<T>(math::log1p, log1pl, 0, largest), 2);
  EXPECT_LT(worst_error<T>(math::tanh, tanhl, -25, 25), 3);
}

TYPED_TEST(Functions, GiveTheLimitsAtTheEnds) {
  using T = TypeParam;
  const T infinity = std::numeric_limits<T>::infinity();
  const T nan = std::numeric_limits<T>::quiet_NaN();
  EXPECT_EQ(math::exp(T{0}), 1);
  EXPECT_EQ(math::exp(T{710}), infinity);
  EXPECT_EQ(math::exp(infinity), infinity);
  EXPECT_EQ(math::exp(-infinity), 0);
  EXPECT_EQ(math::log(T{1}), 0);
  EXPECT_EQ(math::log(T{0}), -infinity);
  EXPECT_EQ(math::log(infinity), infinity);
  EXPECT_EQ(math::log1p(T{-1}), -infinity);
  EXPECT_EQ(math::log1p(infinity), infinity);
  EXPECT_EQ(math::tanh(-infinity), -1);
  for (const T result : {math::exp(nan), math::log(nan), math::log(T{-1}), math::log1p(T{-2})}) {
    EXPECT_TRUE(std::isnan(result));
  }
}

TYPED_TEST(Functions, GiveTheSameBitsWhenVectorised) {
  using T = TypeParam;
  const auto function = [](T x) { return math::exp(x) + math::log1p(x * x) + math::tanh(x); };
  const std::vector<T> points = sample<T>(-110, 20);
  for (const InstructionSet set : testing::available_instruction_sets()) {
    std::vector<T> results = points;
    run_vectorised(set, [&] {
      for (T& x : results) x = function(x);
    });
    for (size_t index = 0; index < points.size(); ++index) {
      const volatile T alone = points[index];
      ASSERT_EQ(results[index], function(alone));
    }
  }
}

TEST(SpecialFunctions, SigmoidAndSoftplusMatchTheirDefinitions) {
  const auto sigmoid = [](long double x) { return 1 / (1 + expl(-x)); };
  const auto softplus = [](long double x) { return log1pl(expl(x)); };
  EXPECT_LT(worst_error<float>(math::sigmoid, sigmoid, -87, 100), 3);
  EXPECT_LT(worst_error<float>(math::softplus, softplus, -87, 1000), 3);
  EXPECT_EQ(math::sigmoid(-FLT_MAX), 0);
  EXPECT_EQ(math::sigmoid(FLT_MAX), 1);
  for (const float gap : {1e-6F, 0.3F, 7.0F, 1e20F}) {
    EXPECT_NEAR(math::softplus(math::inverse_softplus(gap)), gap, gap * 2e-6);
  }
}

TEST(SpecialFunctions, ErfIsAccurateAndRoundsCorrectlyNearOne) {
  EXPECT_LT(worst_error<double>(math::erf, erfl, -7, 7), 8);
  EXPECT_LT(worst_error<double>(math::erf, erfl, 3, 7), 0.51);
}

TEST(SpecialFunctions, LogFactorialMatchesLogGamma) {
  for (const double highest : {20.0, double{FLT_MAX}}) {
    for (const double x : sample<double>(0, highest)) {
      const double expected = std::lgamma(x + 1);
      ASSERT_NEAR(math::log_factorial(x), expected, 1e-13 * std::max(1.0, expected)) << x;
    }
  }
}

TEST(SortKeys, OrderAsFloatsDoAndReadBack) {
  const std::vector<float> ascending{-INFINITY, -2, -FLT_TRUE_MIN, 0, FLT_TRUE_MIN, 1, INFINITY};
  for (size_t index = 1; index < ascending.size(); ++index) {
    EXPECT_LT(math::to_sort_key(ascending[index - 1]), math::to_sort_key(ascending[index]));
    EXPECT_EQ(math::from_sort_key(math::to_sort_key(ascending[index])), ascending[index]);
  }
  EXPECT_EQ(math::to_sort_key(-0.0F), math::to_sort_key(0.0F));
}

}  // namespace
}  // namespace kindling
