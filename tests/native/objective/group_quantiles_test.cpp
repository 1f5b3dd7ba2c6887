#include "objective/group_quantiles.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "math/random.h"
#include "objective/row_sums.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

// By sorting, with each value repeated as often as it weighs. Alpha is tenths / 10.
float plain_quantile(std::vector<float> values, int64_t tenths) {
  if (values.empty()) return 0;
  std::sort(values.begin(), values.end());
  const int64_t place = size_of(values) * tenths;
  const auto at = [&](int64_t index) {
    return double{values[std::clamp<int64_t>(index, 0, size_of(values) - 1)]};
  };
  return static_cast<float>((at((place + 9) / 10 - 1) + at(place / 10)) / 2);
}

TEST(GroupQuantiles, EqualThoseOfSortedValuesOnAnyWorkers) {
  constexpr int64_t rows = 40'000;
  const auto weight_of = [](int64_t row) { return RandomKey(1).below(row, 4); };
  const auto value_of = [](int64_t row) {
    const float draw = RandomKey(2).uniform(row) - 0.5F;
    return row % 3 == 0 ? std::round(draw * 8) : draw * 1e3F;
  };
  for (const int32_t count : {1, 60, 9000}) {
    const auto group_of = [&](int64_t row) {
      return static_cast<int32_t>(RandomKey(3).below(row, count));
    };
    std::vector<std::vector<float>> repeated(count);
    for (int64_t row = 0; row < rows; ++row) {
      std::vector<float>& values = repeated[group_of(row)];
      values.insert(values.end(), weight_of(row), value_of(row));
    }
    run_workers(3, 2, InstructionSet::portable, [&](const Context& context) {
      const int64_t starts[] = {0, 0, rows - 500, rows};
      const int32_t rank = context.communicator.rank();
      Targets targets;
      std::vector<float> values;
      std::vector<float> groups;
      for (int64_t row = starts[rank]; row < starts[rank + 1]; ++row, ++targets.rows) {
        targets.weights.push_back(static_cast<float>(weight_of(row)) / 1024);
        values.push_back(value_of(row));
        groups.push_back(static_cast<float>(group_of(row)));
      }
      const auto reduce = [&](const ResidualPass& pass, GroupedResiduals::Keys keys) {
        return reduce_residuals(pass, keys, values.data(), groups, targets, context.executor);
      };
      const GroupedResiduals residuals{count, total_weight(targets, context), reduce,
                                       context.communicator};
      for (const int64_t tenths : {0, 1, 5, 9, 10}) {
        std::vector<float> expected(count);
        for (int32_t group = 0; group < count; ++group)
          expected[group] = plain_quantile(repeated[group], tenths);
        const float alpha = static_cast<float>(tenths) / 10;
        EXPECT_EQ(group_quantiles(residuals, alpha), expected);
      }
    });
  }
}

}  // namespace
}  // namespace kindling::testing
