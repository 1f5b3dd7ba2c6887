#include "support/gpu_test.h"
#include "support/objective_jobs.h"
#include "support/workers.h"

namespace kindling::cuda {
namespace {

using namespace kindling::testing;

constexpr int32_t rounds = 2;

// The bytes of the trees, and then of each round's scores of the training rows and of other rows.
std::string train_and_score(const Table& training, const Table& validation,
                            const KindlingTrainerDescription& description, const Context& context) {
  const Input input = training.input();
  Trainer trainer = make_trainer(description, {input, {input, validation.input()}}, context);
  const KindlingObjectiveKind kind = description.objective.kind;
  const KindlingMetric metric{kind == KINDLING_OBJECTIVE_KIND_SOFTPROB ? KINDLING_METRIC_KIND_AUC
                              : kind == KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR
                                  ? KINDLING_METRIC_KIND_QUANTILE
                                  : KINDLING_METRIC_KIND_RMSE,
                              NAN, 0};
  std::string scores;
  for (int32_t round = 0; round < rounds; ++round) {
    trainer.boost(0.3F);
    for (const int32_t set : {0, 1}) scores += concatenate(trainer.score(set, metric), " ");
  }
  return bytes_of(trainer.trees()) + scores;
}

class Training : public GpuTest, public ::testing::WithParamInterface<Scenario> {
 protected:
  // Validation has missing values and categories that training lacks.
  Training() {
    for (int64_t row = 0; row < validation.rows(); row += 5) {
      validation.at(row, row % validation.columns) = row % 2 == 0 ? NAN : 77;
    }
    expected = run_on(KindlingDevice{});
  }

  std::string run_on(KindlingDevice device) {
    job.description.device = device;
    std::string result;
    run_alone([&](const Context& context) {
      result = train_and_score(job.table, validation, job.description, context);
    });
    return result;
  }

  Job job = GetParam().job();
  Table validation = job.table.slice(0, 1500);
  std::string expected;
};

TEST_P(Training, GivesTheCpusModelAndScores) {
  choose_schedule(1);
  EXPECT_TRUE(run_on(first_gpu) == expected);
}

TEST_P(Training, GivesThemOnUnevenAndEmptyShards) {
  job.description.device = first_gpu;
  choose_schedule(2);
  run_workers(3, 1, InstructionSet::portable, [&](const Context& context) {
    const auto shard_of = [rank = context.communicator.rank()](const Table& table) {
      const int64_t starts[] = {0, table.rows() / 5, table.rows() / 5, table.rows()};
      Table shard = table.slice(starts[rank], starts[rank + 1]);
      shard.as_sparse = true;
      shard.batch_rows = 777;
      return shard;
    };
    EXPECT_TRUE(train_and_score(shard_of(job.table), shard_of(validation), job.description,
                                context) == expected);
  });
}

INSTANTIATE_TEST_SUITE_P(, Training, ::testing::ValuesIn(scenarios()),
                         [](const auto& tested) { return tested.param.name; });

using Objectives = GpuTest;

TEST_F(Objectives, EachGiveTheCpusModelAndEveryScore) {
  for (const KindlingObjectiveKind kind : all_objective_kinds()) {
    Job job = job_for(kind, 600, 1);
    job.description.trees.max_depth = 3;
    const Table validation = job_for(kind, 200, 2).table;
    const auto run_on = [&](KindlingDevice device) {
      job.description.device = device;
      std::pair<std::string, std::vector<double>> result;
      run_alone([&](const Context& context) {
        Trainer trainer =
            make_trainer(job.description, {job.table.input(), {validation.input()}}, context);
        for (int32_t round = 0; round < rounds; ++round) trainer.boost(0.3F);
        result = {bytes_of(trainer.trees()), every_score(trainer, 0)};
      });
      return result;
    };
    choose_schedule(kind);
    const auto [trees, scores] = run_on(first_gpu);
    const auto [expected_trees, expected_scores] = run_on({});
    EXPECT_TRUE(trees == expected_trees) << "kind " << kind;
    EXPECT_TRUE(same_bits(scores, expected_scores)) << "kind " << kind;
    EXPECT_FALSE(scores.empty()) << "kind " << kind;
  }
}

}  // namespace
}  // namespace kindling::cuda
