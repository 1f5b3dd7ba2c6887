// The promise of one model everywhere, for each way that the grower can be driven.

#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "support/scenarios.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

constexpr int32_t rounds = 3;

class OneModel : public ::testing::TestWithParam<Scenario> {
 protected:
  void SetUp() override {
    const std::vector<Tree> trees = train(job.table, job.description, rounds);
    ASSERT_GT(trees.back().node_count(), 7);
    expected = bytes_of(trees);
  }

  bool gives_expected(const Table& table, const Context& context) const {
    return bytes_of(train(table, job.description, rounds, context)) == expected;
  }

  Job job = GetParam().job();
  std::string expected;
};

TEST_P(OneModel, OnAnyThreadsAndInstructionSet) {
  int32_t threads = 2;
  for (const InstructionSet set : available_instruction_sets()) {
    run_workers(1, threads, set,
                [&](const Context& context) { EXPECT_TRUE(gives_expected(job.table, context)); });
    threads += 3;
  }
}

TEST_P(OneModel, OnUnevenAndEmptyShards) {
  const int64_t rows = job.table.rows();
  const int64_t starts[] = {0, 1, rows / 3, rows / 3, rows};
  run_workers(4, 2, available_instruction_sets().back(), [&](const Context& context) {
    const int32_t rank = context.communicator.rank();
    EXPECT_TRUE(gives_expected(job.table.slice(starts[rank], starts[rank + 1]), context));
  });
}

TEST_P(OneModel, FromCompactSparseBatchesInAnyOrder) {
  std::vector<int64_t> order(job.table.rows());
  std::iota(order.begin(), order.end(), 0);
  if (job.description.trees.subsample == 1 && job.description.trees.statistics_from == 0)
    std::shuffle(order.begin(), order.end(), std::mt19937(1));
  Table table = job.table.select(order);
  table.as_sparse = table.compact = true;
  table.batch_rows = 777;
  run_workers(1, 2, available_instruction_sets().back(),
              [&](const Context& context) { EXPECT_TRUE(gives_expected(table, context)); });
}

// The grower updates margins from bins and the predictor from raw values. They must agree.
TEST_P(OneModel, InTrainingAndInPrediction) {
  run_alone([&](const Context& context) {
    const Input training = job.table.input();
    Trainer trainer =
        make_trainer(job.description, {training, {training, job.table.input()}}, context);
    for (int32_t round = 0; round < rounds; ++round) trainer.boost(0.3F);
    const Planes<const float> trained = trainer.validation_margins(0).scorer().on_host();
    const Planes<const float> predicted = trainer.validation_margins(1).scorer().on_host();
    for (int64_t index = 0; index < trained.size(); ++index) {
      if (training.targets().weight(index % trained.rows) == 0) continue;
      ASSERT_EQ(trained.data[index], predicted.data[index]) << index;
    }
  });
}

INSTANTIATE_TEST_SUITE_P(, OneModel, ::testing::ValuesIn(scenarios()),
                         [](const auto& tested) { return tested.param.name; });

}  // namespace
}  // namespace kindling::testing
