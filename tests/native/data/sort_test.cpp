#include <gtest/gtest.h>

#include <algorithm>
#include <cfloat>
#include <numeric>
#include <random>

#include "data/key_sorter.h"
#include "data/radix_sort.h"
#include "data/tally_sort.h"
#include "data/vector_sort.h"
#include "math/scalar.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

using Keys = std::vector<uint32_t>;

Keys drawn_keys(int64_t count, uint32_t distinct) {
  std::mt19937 random(count);
  Keys keys(count);
  for (uint32_t& key : keys) key = random() % distinct;
  return keys;
}

Keys in_order(Keys keys) {
  std::sort(keys.begin(), keys.end());
  return keys;
}

TEST(RadixSort, OrdersFloatsAndCarriesPayloads) {
  for (const size_t count : {0, 250, 251, 5000}) {
    std::mt19937 random(3);
    std::vector<float> values(count);
    for (float& value : values) value = std::normal_distribution<float>()(random);
    values.insert(values.end(), {FLT_MAX, -FLT_MAX, FLT_TRUE_MIN, -FLT_TRUE_MIN, 0});
    Keys keys(values.size());
    Keys places(values.size());
    std::transform(values.begin(), values.end(), keys.begin(), math::to_sort_key);
    std::iota(places.begin(), places.end(), 0);
    Buffer<uint32_t> spare;
    radix_sort(keys, places.data(), spare);
    std::vector<float> sorted = values;
    std::sort(sorted.begin(), sorted.end());
    for (size_t index = 0; index < keys.size(); ++index) {
      ASSERT_EQ(math::from_sort_key(keys[index]), sorted[index]);
      ASSERT_EQ(values[places[index]], sorted[index]);
    }
  }
}

TEST(KeySorter, AgreesWithAPlainSortOnEveryInstructionSet) {
  std::vector<int64_t> counts(300);
  std::iota(counts.begin(), counts.end(), 0);
  counts.insert(counts.end(), {8191, 8192, 50'001});
  for (const InstructionSet set : available_instruction_sets()) {
    KeySorter sorter(set);
    for (const int64_t count : counts) {
      for (const uint32_t distinct : {2U, 50U, 2048U, 2049U, UINT32_MAX}) {
        Keys keys = drawn_keys(count, distinct);
        const Keys expected = in_order(keys);
        sorter.sort(keys, nullptr);
        ASSERT_EQ(keys, expected) << count << " keys, " << distinct << " distinct";
      }
    }
  }
}

TEST(TallySort, TakesOnlyFewDistinctKeys) {
  Keys keys = drawn_keys(20'000, 256);
  for (uint32_t& key : keys) key = math::to_sort_key(static_cast<float>(key));
  const Keys expected = in_order(keys);
  Keys late = keys;
  EXPECT_TRUE(tally_sort(keys));
  EXPECT_EQ(keys, expected);

  std::iota(late.end() - 3000, late.end(), 0);
  const Keys before = late;
  EXPECT_FALSE(tally_sort(late));
  EXPECT_EQ(late, before);
}

#if defined(KINDLING_X86)
TEST(VectorSort, LeavesToItsTwinWhatIsTooDeep) {
  if (!is_available(InstructionSet::avx512)) GTEST_SKIP() << "This processor lacks AVX-512.";
  for (const int32_t depth : {0, 1, 3}) {
    Keys keys = drawn_keys(5000, UINT32_MAX);
    const Keys expected = in_order(keys);
    Buffer<uint32_t> spare;
    vector_sort(keys, spare, depth);
    EXPECT_EQ(keys, expected);
  }
}
#endif

}  // namespace
}  // namespace kindling::testing
