#include "support/gpu_test.h"
#include "support/scenarios.h"
#include "support/workers.h"

namespace kindling::cuda {
namespace {

using namespace kindling::testing;

class Training : public GpuTest, public ::testing::WithParamInterface<Scenario> {
 protected:
  static constexpr int32_t rounds = 2;

  Job job = GetParam().job();
  std::string expected = bytes_of(train(job.table, job.description, rounds));
};

TEST_P(Training, GivesTheCpusModel) {
  job.description.device = first_gpu;
  choose_schedule(1);
  EXPECT_TRUE(bytes_of(train(job.table, job.description, rounds)) == expected);
}

TEST_P(Training, GivesItOnUnevenAndEmptyShards) {
  const int64_t rows = job.table.rows();
  const int64_t starts[] = {0, rows / 5, rows / 5, rows};
  choose_schedule(2);
  run_workers(3, 1, InstructionSet::portable, [&](const Context& context) {
    const int32_t rank = context.communicator.rank();
    Table shard = job.table.slice(starts[rank], starts[rank + 1]);
    shard.as_sparse = true;
    shard.batch_rows = 777;
    KindlingTrainerDescription description = job.description;
    description.device = first_gpu;
    EXPECT_TRUE(bytes_of(train(shard, description, rounds, context)) == expected);
  });
}

INSTANTIATE_TEST_SUITE_P(, Training, ::testing::ValuesIn(scenarios()),
                         [](const auto& tested) { return tested.param.name; });

}  // namespace
}  // namespace kindling::cuda
