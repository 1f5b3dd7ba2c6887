#include "tree/scalar_gains.h"

#include <gtest/gtest.h>

#include "math/random.h"

namespace kindling::testing {
namespace {

// Bins and rules of many sizes: narrow and wide sums, empty bins, negative hessians, a mean that
// dwarfs the noise, and penalties from none to more than all the rows weigh.
struct RandomFeature {
  explicit RandomFeature(uint64_t seed) {
    const RandomKey random(seed);
    uint64_t draws = 0;
    const auto one_of = [&](std::initializer_list<double> values) {
      return values.begin()[random.below(++draws, values.size())];
    };
    const double unit = one_of({0x1p-3, 0x1p-19, 0x1p-36});
    const double mean = one_of({0, 0, 0.1, 4});
    const double noise = one_of({1, 1, 1e-3, 0});
    const double lowest_hessian = one_of({0.5, 0.5, 0, -0.2});
    const double empty_share = one_of({0, 0.9});
    const auto step = static_cast<float>(one_of({1e30, 1e30, 0.05}));
    rules = {unit * one_of({1, 1, 0x1p-60}),
             unit,
             one_of({0, 1e-9, 1, 1, 1e4, 1e30}),
             one_of({0, 0, 0.5}),
             one_of({0, 1, 3.3, 50}),
             {-step, step}};
    direction = static_cast<int32_t>(one_of({0, 0, 1, -1}));
    bins.resize(static_cast<size_t>(one_of({1, 2, 3, 9, 16, 17, 100, 1024, 1030, 2500})));
    for (GradientSum& bin : bins) {
      const double hessian = lowest_hessian + random.uniform(++draws);
      const double gradient = mean * hessian + noise * (random.uniform(++draws) - 0.5);
      if (random.uniform(++draws) >= empty_share) {
        bin = {static_cast<int64_t>(gradient / unit), static_cast<int64_t>(hessian / unit)};
      }
      lefts.push_back(total += bin);
    }
    if (one_of({0, 1}) == 1) total += bins[0];  // as missing values
  }

  float gain_of(GradientSum left) const {
    return rules.split_gain(left, total, rules.node_score(total, rules.step_bounds),
                            rules.step_bounds, direction);
  }

  GainRules rules{};
  int32_t direction;
  std::vector<GradientSum> bins;
  std::vector<GradientSum> lefts;
  GradientSum total{};
};

TEST(ScalarGains, FindTheWinnerThatScoringEveryCandidateFinds) {
  int32_t winners = 0;
  for (uint64_t seed = 0; seed < 2500; ++seed) {
    const RandomFeature feature(seed);
    Winner expected{0, -1};
    for (int64_t index = 0; index < size_of(feature.lefts); ++index) {
      const float gain = feature.gain_of(feature.lefts[index]);
      if (gain > expected.gain) expected = {gain, index};
    }
    winners += expected.index >= 0 ? 1 : 0;

    const ScalarGains gains(feature.rules, feature.total, feature.rules.step_bounds);
    for (const float to_beat : {0.0F, just_below(expected.gain), expected.gain}) {
      const Winner found = gains.find_winner(feature.lefts, feature.direction, to_beat);
      ASSERT_EQ(found.index, to_beat == expected.gain ? -1 : expected.index) << seed;
      ASSERT_EQ(found.gain, expected.gain) << seed;
    }
  }
  EXPECT_GT(winners, 300);
}

TEST(ScalarGains, RuleOutOnlyTheFeaturesThatNoSetOfBinsCanWin) {
  int32_t ruled_out = 0;
  for (uint64_t seed = 0; seed < 2500; ++seed) {
    const RandomFeature feature(seed);
    if (feature.bins.size() > 9) continue;
    float best = 0;
    for (uint32_t set = 0; set < 1U << feature.bins.size(); ++set) {
      GradientSum left{};
      for (size_t bin = 0; bin < feature.bins.size(); ++bin) {
        if (((set >> bin) & 1) != 0) left += feature.bins[bin];
      }
      best = std::max({best, feature.gain_of(left), feature.gain_of(feature.total - left)});
    }
    if (best == 0) continue;
    const ScalarGains gains(feature.rules, feature.total, feature.rules.step_bounds);
    ASSERT_TRUE(gains.may_any_set_reach(feature.bins, best)) << seed;
    ruled_out += gains.may_any_set_reach(feature.bins, 10 * best) ? 0 : 1;
  }
  EXPECT_GT(ruled_out, 10);
}

}  // namespace
}  // namespace kindling::testing
