#include "cpu/train/partition_kernel.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/training.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

TEST(PartitionKernel, PartsAnyNumberOfRowsAsTheSplitSays) {
  const Table table = Table::mixed(2000, 6, 4);
  const Input input = table.input();
  std::shared_ptr<const BinnedMatrix> matrix;
  run_alone([&](const Context& context) {
    const auto cuts = input.dataset().cuts_and_summary(input.source(), 256, context).cuts;
    matrix = input.dataset().binned(input.source(), cuts, context);
  });

  const Split splits[] = {{1, 0, false, 97, {}, {}},
                          {1, 1, true, 32, {}, {}},
                          {1, 1, false, 255, {}, {}},
                          {1, 1, true, 0, {}, {}},
                          {1, 5, true, 0, {0, 31, 32, 39}, {}}};
  for (const Split& split : splits) {
    const auto is_left = [&](uint32_t row) {
      const float value = table.at(row, split.feature);
      if (std::isnan(value)) return split.default_left;
      if (split.is_categorical()) {
        return std::count(split.right_bins.begin(), split.right_bins.end(), value) == 0;
      }
      return value < matrix->cuts().threshold(split.feature, split.first_right_bin);
    };
    Route route;
    route.assign(split, *matrix);
    for (const uint32_t count : {0, 1, 7, 15, 16, 17, 23, 24, 31, 33, 1000}) {
      std::vector<uint32_t> rows;
      for (uint32_t index = 0; index < count; ++index) rows.push_back(1999 - 2 * index);
      std::vector<uint32_t> expected = rows;
      const auto middle = std::stable_partition(expected.begin(), expected.end(), is_left);
      std::reverse(middle, expected.end());
      for (const InstructionSet set : available_instruction_sets()) {
        std::vector<uint32_t> output(count);
        EXPECT_EQ(partition_rows(rows, route, set, output.data()), middle - expected.begin());
        EXPECT_EQ(output, expected);
      }
    }
  }
}

}  // namespace
}  // namespace kindling::testing
