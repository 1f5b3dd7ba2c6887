#include "common/bitmap.h"

#include <gtest/gtest.h>

#include "math/random.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

TEST(Bitmap, ListsTheFlagsThatItPacked) {
  for (const int64_t count : {0, 1, 63, 64, 65, 1000}) {
    for (const float share : {0.0F, 0.02F, 0.12F, 0.25F, 0.5F, 0.9F, 1.0F}) {
      std::vector<uint8_t> flags(count + word_bits, 0xFF);  // what follows them is not packed
      std::vector<uint32_t> expected;
      for (int64_t index = 0; index < count; ++index) {
        flags[index] = RandomKey(count).uniform(index) < share ? 1 : 0;
        if (flags[index] != 0) expected.push_back(static_cast<uint32_t>(700 + index));
      }
      std::vector<uint64_t> words(words_for(count));
      pack_flags({flags.data(), count}, words.data());

      for (const InstructionSet set : available_instruction_sets()) {
        constexpr uint32_t guard = 7;
        std::vector<uint32_t> list(expected.size() + list_overshoot + word_bits, guard);
        const int64_t listed = list_set_bits(words, 700, set, list.data());
        EXPECT_EQ(std::count(list.end() - word_bits, list.end(), guard), word_bits);
        list.resize(listed);
        EXPECT_EQ(list, expected);
      }
    }
  }
}

}  // namespace
}  // namespace kindling::testing
