#include "tree/split_search.h"

#include <gtest/gtest.h>

namespace kindling {
namespace {

// Three of 1,000 features, in the order of a bundle. The first and the last part the rows equally
// well, and the middle one less well.
class FarFlungFeatures : public ::testing::Test {
 protected:
  Split search_without(std::initializer_list<int32_t> barred) const {
    Cuts cuts(10);
    std::vector<int32_t> allowed;
    for (int32_t feature = 0; feature < 1000; ++feature) {
      cuts.add_feature({1, 2}, false, 10);
      if (std::count(barred.begin(), barred.end(), feature) == 0) allowed.push_back(feature);
    }
    const std::vector<int32_t> order{999, 500, 0};
    std::vector<int32_t> first_slots(1001);
    first_slots[500] = 2;
    first_slots[0] = 4;
    first_slots[1000] = 6;
    std::vector<GradientSum> sums{{-8, 5}, {8, 5}, {-3, 5}, {3, 5}, {-8, 5}, {8, 5}};

    const HistogramLayout layout(cuts, order, first_slots, 1, 256);
    const HistogramPart histogram{sums.data(), 0, 6};
    layout.accumulate(layout.range(0, 3), histogram);
    const GradientSum total{0, 10};
    const SplitRules rules{{1, 1, 1, 0, 1, {-100, 100}}, 4, 64, {}};
    Split best;
    SplitSearch(layout, InstructionSet::portable)
        .improve({0, 0, {&total, 1}, {&rules.gain.step_bounds, 1}, allowed, &best},
                 layout.range(0, 3), histogram, rules, best);
    return best;
  }
};

TEST_F(FarFlungFeatures, TieInFavourOfTheLowerInWhateverOrderTheyLie) {
  EXPECT_EQ(search_without({}).feature, 0);
  EXPECT_EQ(search_without({}).first_right_bin, 1);
}

TEST_F(FarFlungFeatures, AreSearchedOnlyIfAllowed) {
  EXPECT_EQ(search_without({0}).feature, 999);
  EXPECT_EQ(search_without({0, 999}).feature, 500);
  EXPECT_FALSE(search_without({0, 500, 999}).exists());
}

}  // namespace
}  // namespace kindling
