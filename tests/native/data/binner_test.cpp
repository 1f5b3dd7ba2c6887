#include "data/binner.h"

#include <gtest/gtest.h>

#include <numeric>

#include "support/workers.h"

namespace kindling::testing {
namespace {

TEST(Binner, AgreesWithAPlainSearchAtEveryCut) {
  for (const int32_t bins : {0, 1, 2, 15, 16, 17, 32, 255, 256, 257, 1000}) {
    std::vector<float> upper(bins);
    std::iota(upper.begin(), upper.end(), -3.0F);
    Cuts cuts(2);
    cuts.add_feature(upper, false, 1);

    std::vector<float> values{NAN, -3e38F, 3e38F, -0.0F};
    for (const float cut : upper) values.insert(values.end(), {cut - 0.5F, cut, NAN});
    for (const InstructionSet set : available_instruction_sets()) {
      std::vector<uint32_t> codes(values.size());
      Binner(cuts, set).bin(0, values.data(), 1, size_of(values), codes.data());
      for (size_t index = 0; index < values.size(); ++index) {
        ASSERT_EQ(codes[index], cuts.code(0, values[index])) << bins << " bins, " << values[index];
      }
    }
  }
}

}  // namespace
}  // namespace kindling::testing
