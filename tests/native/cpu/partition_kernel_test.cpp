#include "cpu/train/partition_kernel.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "cpu/train/shard_partition.h"
#include "support/training.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

class PartitionKernel : public ::testing::TestWithParam<bool> {
 protected:
  static constexpr uint32_t row_count = 2000;
  static constexpr int32_t wide_feature = 3;

  void SetUp() override {
    table.compact = GetParam();
    // Two bytes a code, which have kernels of their own.
    table.categorical[wide_feature] = 1;
    for (uint32_t row = 0; row < row_count; ++row) {
      table.at(row, wide_feature) = row % 7 == 0 ? NAN : static_cast<float>(row * row % 997);
    }
    Split wide{1, wide_feature, false, 0, {}, {}};
    for (int32_t category = 1; category < 990; category += 3) wide.right_bins.push_back(category);
    splits.insert(splits.begin(), wide);

    const Input input = table.input();
    run_alone([&](const Context& context) {
      const auto cuts = input.dataset().cuts_and_summary(input.source(), 256, context).cuts;
      matrix = input.dataset().binned(input.source(), cuts, context);
    });
  }

  bool is_left(const Split& split, uint32_t row) const {
    const float value = table.at(row, split.feature);
    if (std::isnan(value)) return split.default_left;
    if (split.is_categorical()) {
      return std::count(split.right_bins.begin(), split.right_bins.end(), value) == 0;
    }
    return value < matrix->cuts().threshold(split.feature, split.first_right_bin);
  }

  Route route_of(const Split& split, InstructionSet set) const {
    Route route;
    route.assign(split, *matrix, set);
    return route;
  }

  Table table = Table::mixed(row_count, 6, 4);
  std::shared_ptr<const BinnedMatrix> matrix;
  std::vector<Split> splits{{1, 0, false, 97, {}, {}},
                            {1, 1, true, 32, {}, {}},
                            {1, 1, false, 255, {}, {}},
                            {1, 1, true, 0, {}, {}},
                            {1, 2, true, 2, {}, {}},
                            {1, 4, true, 0, {1}, {}},
                            {1, 5, true, 0, {0, 31, 32, 39}, {}}};
};

TEST_P(PartitionKernel, PartsAnyNumberOfRowsAsTheSplitSays) {
  for (const Split& split : splits) {
    for (const uint32_t count : {0, 1, 7, 15, 16, 17, 23, 24, 31, 33, 1000}) {
      std::vector<uint32_t> rows;
      for (uint32_t index = 0; index < count; ++index) rows.push_back(1999 - 2 * index);
      std::vector<uint32_t> expected = rows;
      const auto middle = std::stable_partition(expected.begin(), expected.end(),
                                                [&](uint32_t row) { return is_left(split, row); });
      std::reverse(middle, expected.end());
      for (const InstructionSet set : available_instruction_sets()) {
        std::vector<uint32_t> output(count);
        EXPECT_EQ(partition_rows(rows, route_of(split, set), set, output.data()),
                  middle - expected.begin());
        EXPECT_EQ(output, expected);
      }
    }
  }
}

// Each node takes the next split in turn, until the nodes are lists.
TEST_P(PartitionKernel, FollowsRowsFromBitmapsToListsAndToTheirLeaves) {
  constexpr uint32_t first_row = 128;
  constexpr int32_t inner_nodes = 63;
  for (const InstructionSet set : available_instruction_sets()) {
    ShardPartition partition(first_row, row_count - first_row, set);
    std::vector<std::vector<uint32_t>> expected(2 * inner_nodes + 1);
    std::fill(partition.root_bitmap().begin(), partition.root_bitmap().end(), 0);
    for (uint32_t row = first_row; row < row_count; ++row) {
      if (row % 5 == 0) continue;
      partition.root_bitmap()[(row - first_row) / 64] |= uint64_t{1} << (row % 64);
      expected[0].push_back(row);
    }
    partition.start_root();

    for (int32_t node = 0; node < inner_nodes; ++node) {
      std::vector<uint32_t> found;
      for (ShardPartition::Position position = 0; !partition.is_read(node, position);) {
        std::vector<uint32_t> ids(ShardPartition::least_room + list_overshoot);
        ids.resize(partition.read(node, position, {ids.data(), ShardPartition::least_room}));
        found.insert(found.end(), ids.begin(), ids.end());
      }
      std::sort(found.begin(), found.end());
      ASSERT_EQ(found, expected[node]);

      const Split& split = splits[node % splits.size()];
      std::vector<float> margins(row_count);
      std::vector<float> expected_margins(row_count);
      for (const uint32_t row : expected[node]) {
        expected[2 * node + (is_left(split, row) ? 1 : 2)].push_back(row);
        expected_margins[row] = is_left(split, row) ? 11 : 12;
      }
      partition.add_value(node, 10, margins.data());
      partition.add_values(node, route_of(split, set), 1, 2, margins.data());
      ASSERT_EQ(margins, expected_margins);
      partition.split(node, 2 * node + 1, route_of(split, set));
      ASSERT_EQ(partition.count(2 * node + 2), size_of(expected[2 * node + 2]));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(, PartitionKernel, ::testing::Bool(),
                         [](const auto& tested) { return tested.param ? "Compact" : "ByColumn"; });

}  // namespace
}  // namespace kindling::testing
