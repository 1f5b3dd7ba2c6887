// What only the emulator can show: how memory is used, and what a failure leaves behind.

#include <gmock/gmock.h>

#include "cuda/primitives/fill.h"
#include "emulator/control.h"
#include "predict/random_forest.h"
#include "support/gpu_test.h"
#include "support/numeric_fits.h"
#include "support/objective_jobs.h"
#include "support/workers.h"

namespace kindling::cuda {
namespace {

using namespace kindling::testing;

class Resources : public GpuTest {
  PoolSetting pooled_{true};  // what the pools save is part of what is counted
};

KindlingEmulatorCounts counts() {
  KindlingEmulatorCounts now{};
  kindling_emulator_counts(&now);
  return now;
}

KindlingTrainerDescription on_gpu(int32_t depth) {
  KindlingTrainerDescription description = default_description();
  description.device = first_gpu;
  description.trees.max_depth = depth;
  return description;
}

TEST_F(Resources, AKernelOptsInToLargeSharedMemoryOnce) {
  const Table table = Table::mixed(2000, 60, 1);
  const int64_t before = counts().attribute_changes;
  train(table, on_gpu(3), 2);
  EXPECT_EQ(counts().attribute_changes - before, 1);
}

TEST_F(Resources, TransformedRowsComeBackThroughPinnedMemory) {
  const Table table = blobs(100, 3, 1);
  const numeric::Matrix zeros(2, table.columns);
  std::vector<int32_t> clusters(table.rows());
  std::vector<double> projected(table.rows());
  const KindlingEmulatorCounts before = counts();
  run_alone([&](const Context& context) {
    with_fit(table, KINDLING_DISTANCE_EUCLIDEAN, context, {first_gpu},
             [&](const numeric::Fit& fit) {
               fit.backend.assign(zeros, clusters.data());
               fit.backend.project({1, zeros[0], zeros[1], 0}, projected.data());
             });
  });
  EXPECT_EQ(counts().bytes_to_host - before.bytes_to_host, table.rows() * (4 + 8));
  EXPECT_EQ(counts().pageable_bytes_to_host, before.pageable_bytes_to_host);
}

// What compute-sanitizer's initcheck would report. New memory holds garbage that follows the seed.
TEST_F(Resources, NothingUnwrittenIsCopiedToTheHost) {
  const auto expect_no_garbage = [](const std::function<void()>& work) {
    const auto digest = [&](uint64_t seed) {
      choose_schedule(seed);
      const uint64_t before = counts().digest_to_host;
      work();
      return counts().digest_to_host - before;
    };
    EXPECT_EQ(digest(1), digest(2));
  };
  for (Scenario scenario : scenarios()) {
    SCOPED_TRACE(scenario.name);
    scenario.rows = 500;
    Job job = scenario.job();
    job.description.device = first_gpu;
    expect_no_garbage([&] { train(job.table, job.description, 1); });
  }
  expect_no_garbage([] {
    run_alone([](const Context& context) { bytes_of_fits(blobs(70, 6, 1), context, {first_gpu}); });
  });
}

TEST_F(Resources, OnlyACallThatCouldWaitPollsForThePeersFirst) {
  const DeviceArray<float> values(1);
  const auto polls = [&](const std::function<void()>& call) {
    bool polled = false;
    stream().depend_on_peers([&] { polled = true; });
    call();
    stream().depend_on_peers(nullptr);
    return polled;
  };
  for (const bool first_time : {true, false}) {
    EXPECT_EQ(polls([&] { fill(stream(), values.data(), 1, 0); }), first_time);
    EXPECT_EQ(polls([&] { stream().scratch<char>(1); }), first_time);
    EXPECT_EQ(polls([&] { stream().pinned<char>(1); }), first_time);
    EXPECT_TRUE(polls([&] { stream().wait(); }));
  }
}

TEST_F(Resources, PassesOfRisingSizeKeepLittleMoreThanTheLargest) {
  const auto predict_rows = [&](int64_t rows) {
    for (const int64_t width : {100, 1, 1}) stream().scratch<float>(rows * width);
    stream().wait();
  };
  const int64_t free = free_device_bytes();
  const int64_t allocations = counts().allocations;
  for (int64_t rows = 42'000; rows <= 83'000; rows += 100) {
    predict_rows(rows);
    ASSERT_LE(free - free_device_bytes(), 2 * rows * 408 + (32 << 20)) << rows << " rows";
  }
  EXPECT_LE(counts().allocations - allocations, 12);

  predict_rows(1);
  EXPECT_LE(free - free_device_bytes(), 83'000 * 408 + (16 << 20));
  const int64_t settled = counts().allocations;
  for (const int64_t rows : {83'000, 5, 60'000, 83'000}) predict_rows(rows);
  EXPECT_EQ(counts().allocations, settled);
}

TEST_F(Resources, OutgrownPinnedMemoryOutlivesTheWait) {
  stream().pinned<char>(20 << 20);
  stream().wait();
  stream().pinned<char>(30 << 20);
  const int64_t live = live_resources();
  stream().wait();
  EXPECT_EQ(live_resources(), live);
  stream().pinned<char>(1);
  EXPECT_EQ(live_resources(), live - 1);
}

// Fails each call of one kind in turn, until the work gets through.
void fail_each(void (*inject)(int64_t), KindlingStatus status, const char* message,
               const std::function<void()>& work) {
  const int64_t live = live_resources();
  int64_t successes = 0;
  for (bool failed = true; failed; ++successes) {
    inject(successes);
    try {
      work();
      failed = false;
    } catch (const Error& error) {
      EXPECT_EQ(error.status(), status);
      EXPECT_THAT(error.what(), ::testing::HasSubstr(message));
    }
    ASSERT_EQ(live_resources(), live) << "after " << successes << " successes";
  }
  inject(-1);
  EXPECT_GT(successes, 1);
}

void fail_in_every_way(const std::function<void()>& work) {
  fail_each(kindling_emulator_fail_allocation, KINDLING_STATUS_OUT_OF_MEMORY, "bytes are wanted",
            work);
  fail_each(kindling_emulator_fail_launch, KINDLING_STATUS_DEVICE, "failed to launch", work);
  fail_each(kindling_emulator_fail_kernel, KINDLING_STATUS_DEVICE, "launch failure", work);
}

TEST_F(Resources, AnyFailureInTrainingIsAnErrorAndLeaksNothing) {
  const Table table = Table::mixed(200, 6, 1);
  fail_in_every_way([&] { train(table, on_gpu(2), 2); });
}

TEST_F(Resources, AnyFailureInRankingOrScoringIsAnErrorAndLeaksNothing) {
  Job job = job_for(KINDLING_OBJECTIVE_KIND_RANK_MAP, 60, 1);
  job.description.device = first_gpu;
  job.description.trees.max_depth = 1;
  fail_in_every_way([&] {
    run_alone([&](const Context& context) {
      Trainer trainer =
          make_trainer(job.description, {job.table.input(), {job.table.input()}}, context);
      trainer.boost(0.3F);
      trainer.score(0, {KINDLING_METRIC_KIND_MAP, NAN, 0});
    });
  });
}

TEST_F(Resources, ARoundThatFailedCanBeTriedAgain) {
  const Table table = Table::mixed(200, 6, 1);
  const std::string expected = bytes_of(train(table, on_gpu(2), 2));
  for (int64_t launches = 0; launches < 11; ++launches) {
    run_alone([&](const Context& context) {
      Trainer trainer = make_trainer(on_gpu(2), {table.input(), {}}, context);
      trainer.boost(0.3F);
      kindling_emulator_fail_launch(launches);
      EXPECT_THAT(error_of([&] { trainer.boost(0.3F); }), ::testing::HasSubstr("failed to launch"));
      trainer.boost(0.3F);
      EXPECT_TRUE(bytes_of(trainer.trees()) == expected) << "after " << launches << " launches";
    });
  }
}

TEST_F(Resources, AModelPredictsAgainAfterAnyFailure) {
  RandomForests random({}, 1);
  const TestModel model = random.model();
  const TestTable table = random.table(40);
  KindlingPrediction prediction = model.prediction(KINDLING_PREDICTION_KIND_CONTRIBUTIONS);
  const std::vector<float> expected = predict(model.create(), prediction, table.dense());
  prediction.device = first_gpu;
  fail_in_every_way([&] {
    const ModelHandle handle = model.create();
    const Outcome outcome = try_predict(handle, prediction, table.dense());
    if (outcome.status == KINDLING_STATUS_OK) return;
    EXPECT_TRUE(same_bits(predict(handle, prediction, table.dense()), expected));
    throw Error(outcome.status, outcome.message);
  });
}

TEST_F(Resources, TrainingKeepsToTheGpuThatItIsGiven) {
  const Table table = Table::mixed(200, 6, 1);
  KindlingTrainerDescription description = on_gpu(3);
  const std::string expected = bytes_of(train(table, description, 2));
  description.device.ordinal = 1;
  EXPECT_THAT(error_of([&] { train(table, description, 2); }), ::testing::HasSubstr("no GPU 1"));
  kindling_emulator_set_device_count(2);
  EXPECT_TRUE(bytes_of(train(table, description, 2)) == expected);
  kindling_emulator_set_device_count(1);
}

}  // namespace
}  // namespace kindling::cuda
