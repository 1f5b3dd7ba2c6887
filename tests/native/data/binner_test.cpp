#include "data/binner.h"

#include <gtest/gtest.h>

#include <numeric>

#include "support/workers.h"

namespace kindling::testing {
namespace {

void expect_plain_codes(const Cuts& cuts, const std::vector<float>& values) {
  for (const InstructionSet set : available_instruction_sets()) {
    for (const int64_t stride : {1, 2}) {
      std::vector<uint32_t> codes(values.size() / stride);
      Binner(cuts, set).bin(0, values.data(), stride, size_of(codes), codes.data());
      for (size_t index = 0; index < codes.size(); ++index) {
        const float value = values[index * stride];
        ASSERT_EQ(codes[index], cuts.code(0, value)) << cuts.bin_count(0) << " bins, " << value;
      }
    }
  }
}

TEST(Binner, AgreesWithAPlainSearchAtEveryCut) {
  for (const int32_t bins : {0, 1, 2, 15, 16, 17, 32, 33, 64, 129, 255, 256, 257, 1000}) {
    std::vector<float> upper(bins);
    std::iota(upper.begin(), upper.end(), -3.0F);
    Cuts cuts(2);
    cuts.add_feature(upper, false, 1);

    std::vector<float> values{NAN, -3e38F, 3e38F, -0.0F};
    for (const float cut : upper) values.insert(values.end(), {cut - 0.5F, cut, NAN});
    expect_plain_codes(cuts, values);
  }
}

TEST(Binner, AgreesWithAPlainSearchAtEveryCategory) {
  for (const int32_t bins : {0, 1, 5, 700}) {
    for (const float first : {0.0F, 3.0F}) {
      std::vector<float> categories(bins);
      std::iota(categories.begin(), categories.end(), first);
      Cuts cuts(2);
      cuts.add_feature(categories, true, 1);

      std::vector<float> values{NAN, -3e38F, 3e38F, -0.0F};
      for (const float code : categories) values.insert(values.end(), {code, code + 0.5F, NAN});
      expect_plain_codes(cuts, values);
    }
  }
}

}  // namespace
}  // namespace kindling::testing
