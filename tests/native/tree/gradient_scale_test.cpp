#include "tree/gradient_scale.h"

#include <gtest/gtest.h>

#include <cmath>

#include "common/error.h"

namespace kindling {
namespace {

struct Group {
  int64_t rows;
  float gradient;
};

GradientScale scale_for(std::initializer_list<Group> groups) {
  ExponentHistogram exponents{};
  for (const Group group : groups) {
    exponents.gradients[ExponentHistogram::exponent_of(group.gradient)] += group.rows;
    exponents.hessians[ExponentHistogram::exponent_of(1)] += group.rows;
  }
  return choose_gradient_scale(exponents);
}

TEST(GradientScale, IsNarrowOnlyForManyRowsOfLikeSize) {
  EXPECT_TRUE(scale_for({{100'000, 0.5F}, {10, 30}}).narrow);
  EXPECT_FALSE(scale_for({{1000, 0.5F}}).narrow);
  EXPECT_FALSE(scale_for({{100'000, 0.5F}, {1, 1e9F}}).narrow);
  EXPECT_FALSE(scale_for({{10'000, 0.5F}, {90'000, 1e9F}}).narrow);
}

TEST(GradientScale, TellsATailOfSmallValuesFromAGroupOfThem) {
  EXPECT_TRUE(scale_for({{100'000, 1}, {100, 1e-4F}, {10, 1e-5F}}).narrow);
  EXPECT_FALSE(scale_for({{100'000, 1}, {10, 1e-5F}}).narrow);
}

TEST(GradientScale, LetsTheMostPackedRowsAddUp) {
  const float extreme = std::nextafter(2.0F, 0.0F);
  const GradientScale scale = scale_for({{100'000, extreme}});
  for (const float gradient : {extreme, -extreme}) {
    for (const float hessian : {extreme, -extreme}) {
      const GradientSum pair = scale.quantise(gradient, hessian);
      EXPECT_EQ(unpack(pack(pair) * max_packed_rows),
                (GradientSum{pair.gradient * max_packed_rows, pair.hessian * max_packed_rows}));
    }
  }
}

TEST(GradientScale, KeepsSumsExactAsDoubles) {
  for (const float gradient : {1e-30F, 1e-20F, 1.99F, 1e20F, 3e38F}) {
    for (const int64_t rows : {int64_t{1}, int64_t{1000}, int64_t{1} << 31, int64_t{1} << 36}) {
      const int64_t one = scale_for({{rows, gradient}}).quantise(gradient, 1).gradient;
      EXPECT_GT(one, 1 << 10);
      EXPECT_EQ(to_double(one * rows), static_cast<double>(one * rows));
      EXPECT_EQ(to_double(-one * rows), -static_cast<double>(one * rows));
    }
  }
}

TEST(GradientScale, KeepsATinyHessianPositive) {
  EXPECT_EQ(scale_for({{100'000, 1}}).quantise(0, 1e-16F).hessian, 1);
  EXPECT_EQ(scale_for({{100'000, 1}}).quantise(0, 0).hessian, 0);
}

TEST(GradientScale, RefusesWhatIsNotFinite) {
  EXPECT_THROW(scale_for({{1, NAN}}), Error);
  EXPECT_THROW(scale_for({{1, -INFINITY}}), Error);
}

}  // namespace
}  // namespace kindling
