#include <gtest/gtest.h>

#include "numeric/moments.h"
#include "support/numeric_fits.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

std::string alone(const Table& table) {
  std::string bytes;
  run_alone([&](const Context& context) { bytes = bytes_of_fits(table, context); });
  return bytes;
}

TEST(OneFit, OnAnyThreadsInstructionSetAndLayout) {
  for (const bool weighted : {false, true}) {
    Table table = blobs(3001, 9, 1);
    if (!weighted) table.weights.clear();
    const std::string expected = alone(table);
    for (const InstructionSet set : available_instruction_sets()) {
      run_workers(1, 3, set, [&](const Context& context) {
        EXPECT_TRUE(bytes_of_fits(table, context) == expected);
        Table streamed = table;
        streamed.batch_rows = 333;
        streamed.as_sparse = true;
        EXPECT_TRUE(bytes_of_fits(streamed, context) == expected);
        EXPECT_TRUE(bytes_of_fits(streamed, context, {{}, 0}) == expected);
      });
    }
  }
}

TEST(OneFit, OnUnevenAndEmptyShards) {
  const Table table = blobs(2000, 6, 2);
  const std::string expected = alone(table);
  const int64_t starts[] = {0, 0, 1, 777, 2000};
  run_workers(4, 2, available_instruction_sets().back(), [&](const Context& context) {
    const int32_t rank = context.communicator.rank();
    EXPECT_TRUE(bytes_of_fits(table.slice(starts[rank], starts[rank + 1]), context) == expected);
  });
}

// The cost is measured again here, and the first column depends on the second.
TEST(OneFit, FarFromZero) {
  Table table = blobs(600, 4, 7);
  for (int64_t row = 0; row < table.rows(); ++row) table.at(row, 0) = table.at(row, 1) + 1e5F;
  const std::string expected = alone(table);
  run_workers(2, 2, available_instruction_sets().back(), [&](const Context& context) {
    const int64_t first = 300 * int64_t{context.communicator.rank()};
    EXPECT_TRUE(bytes_of_fits(table.slice(first, first + 300), context) == expected);
  });
}

// The first takes one digit, and the second is so wide that threads share one square.
TEST(OneFit, MomentsOfLargeTablesInAnyOrder) {
  for (const Table& table : {blobs(9000, 64, 3), blobs(200, 300, 4)}) {
    std::vector<int64_t> backwards;
    for (int64_t row = table.rows() - 1; row >= 0; --row) {
      if (table.weights[row] > 0) backwards.push_back(row);
    }
    std::string expected;
    with_fit(table, [&](const numeric::Fit& fit) {
      expected = bytes_of_values(numeric::find_moments(fit, true).covariance.values());
    });
    EXPECT_EQ(table.passes, table.columns == 64 ? 2 : 3);
    run_workers(1, 3, available_instruction_sets().back(), [&](const Context& context) {
      with_fit(table.select(backwards), KINDLING_DISTANCE_EUCLIDEAN, context, {},
               [&](const numeric::Fit& fit) {
                 EXPECT_TRUE(bytes_of_values(
                                 numeric::find_moments(fit, true).covariance.values()) == expected);
               });
    });
  }
}

}  // namespace
}  // namespace kindling::testing
