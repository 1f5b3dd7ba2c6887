#include "cpu/train/histogram_exchange.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/workers.h"

namespace kindling {
namespace {

// Sums of every width and sign, on both sides of what fits in one word.
TEST(HistogramExchange, GivesExactSums) {
  constexpr int32_t workers = 3;
  constexpr int64_t slots = 5;
  const auto term = [](int32_t bits, int32_t rank, int64_t slot, int64_t negative_slots) {
    const int64_t magnitude = ((int64_t{1} << bits) - 1) >> std::min(rank * (bits % 3) * 20, 63);
    return ((negative_slots >> slot) & 1) != 0 ? -magnitude : magnitude;
  };
  testing::run_workers(workers, 2, InstructionSet::portable, [&](const Context& context) {
    const std::vector<int64_t> first_slots{0, 2, 2, slots};
    const int32_t own = context.communicator.rank();
    HistogramExchange exchange(first_slots, context);
    for (int32_t gradient_bits = 0; gradient_bits <= 60; ++gradient_bits) {
      const auto pair = [&](int64_t index, int32_t rank) {
        return GradientSum{term(gradient_bits, rank, index % slots, 0b00011),
                           term(static_cast<int32_t>(index / slots), rank, index % slots, 0b00101)};
      };
      std::vector<GradientSum> sums(61 * slots);
      std::vector<GradientSum*> histograms;
      for (int64_t index = 0; index < size_of(sums); ++index) {
        sums[index] = pair(index, context.communicator.rank());
        if (index % slots == 0) histograms.push_back(&sums[index]);
      }

      exchange.sum_own_slots(histograms);

      for (int64_t index = 0; index < size_of(sums); ++index) {
        if (index % slots < first_slots[own] || index % slots >= first_slots[own + 1]) continue;
        GradientSum expected{};
        for (int32_t rank = 0; rank < workers; ++rank) expected += pair(index, rank);
        EXPECT_EQ(sums[index].gradient, expected.gradient);
        EXPECT_EQ(sums[index].hessian, expected.hessian);
      }
    }
  });
}

}  // namespace
}  // namespace kindling
