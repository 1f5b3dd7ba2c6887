#include "objective/query_order.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "math/random.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

TEST(QueryOrder, IsAStableSortOnEveryInstructionSet) {
  for (const InstructionSet set : available_instruction_sets()) {
    QueryOrder order(set);
    for (const int64_t size : {0, 1, 31, 32, 33, 256, 257, 2047, 2048, 100}) {
      for (const uint32_t distinct : {1U, 5U, 1U << 20}) {
        std::vector<float> values(size);
        for (int64_t index = 0; index < size; ++index) {
          const auto magnitude = static_cast<float>(RandomKey(size).below(index, distinct));
          values[index] =
              (index % 3 == 0 ? -1.0F : 1.0F) * (magnitude == 4 ? INFINITY : magnitude / 7);
        }
        std::vector<uint32_t> expected(size);
        std::iota(expected.begin(), expected.end(), 0);
        std::stable_sort(expected.begin(), expected.end(), [&](uint32_t left, uint32_t right) {
          return values[left] > values[right];
        });
        const Span<const uint32_t> found = order.descending(values);
        EXPECT_EQ(std::vector<uint32_t>(found.begin(), found.end()), expected)
            << size << " " << distinct;
      }
    }
  }
}

}  // namespace
}  // namespace kindling::testing
