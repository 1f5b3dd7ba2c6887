// Work on a GPU that has little memory free.

#include <gmock/gmock.h>

#include <regex>

#include "emulator/control.h"
#include "predict/random_forest.h"
#include "support/objective_jobs.h"
#include "support/workers.h"

namespace kindling::cuda {
namespace {

using namespace kindling::testing;

// What a training needs before any row is 64 MiB and its histograms.
constexpr int64_t staging_bytes = int64_t{64} << 20;

class SmallGpu : public GpuTest {
 protected:
  SmallGpu() {
    job.description.device = first_gpu;
    job.description.trees.max_depth = 2;
  }
  ~SmallGpu() override { kindling_emulator_set_memory(-1); }

  // The bytes needed and the workers that would do.
  std::pair<int64_t, int64_t> refusal_of(const Table& table, int64_t free_bytes) {
    kindling_emulator_set_memory(free_bytes);
    const std::string message = error_of([&] { train(table, job.description, 1); });
    std::smatch match;
    const std::regex form(
        "GPU 0 has [0-9]+ bytes free, but this training needs ([0-9]+). Share the rows among "
        "([0-9]+) workers, .*");
    if (!std::regex_match(message, match, form)) {
      ADD_FAILURE() << "The message is '" << message << "'.";
      return {0, 1};
    }
    return {std::stoll(match[1]), std::stoll(match[2])};
  }

  Job job{Table::mixed(40'000, 6, 1)};
};

TEST_F(SmallGpu, RefusesBeforeBinningAndSaysWhatWouldDo) {
  constexpr int64_t free_bytes = staging_bytes + (1 << 20);
  const auto [needed, workers] = refusal_of(job.table, free_bytes);
  EXPECT_GT(workers, 1);

  const Table share = job.table.slice(0, divide_up(job.table.rows(), workers));
  EXPECT_EQ(error_of([&] { train(share, job.description, 1); }), "");
  const Table larger_share = job.table.slice(0, job.table.rows() / (workers - 1));
  EXPECT_EQ(refusal_of(larger_share, free_bytes).second, 2);

  // Allocations are rounded up.
  kindling_emulator_set_memory(needed + (64 << 10));
  EXPECT_EQ(error_of([&] { train(job.table, job.description, 1); }), "");
}

TEST_F(SmallGpu, RefusesAHopelessTableBeforeItsCuts) {
  kindling_emulator_set_memory(1 << 20);
  KindlingEmulatorCounts before{};
  KindlingEmulatorCounts after{};
  kindling_emulator_counts(&before);
  EXPECT_THAT(error_of([&] { train(job.table, job.description, 1); }),
              ::testing::HasSubstr("No number of workers would do"));
  kindling_emulator_counts(&after);
  EXPECT_EQ(after.bytes_to_device, before.bytes_to_device);
}

// The size of the histograms is not known before the cuts.
TEST_F(SmallGpu, SaysThatAnEarlyRefusalIsALowerBound) {
  Table table = Table::mixed(1'800'000, 1, 1);
  job.description.trees.max_depth = 12;
  job.description.trees.max_bin = 65536;
  kindling_emulator_set_memory(staging_bytes + (8 << 20));
  EXPECT_THAT(
      error_of([&] { train(table, job.description, 1); }),
      ::testing::ContainsRegex("needs at least [0-9]+. Share the rows among at least 11 workers"));
}

TEST_F(SmallGpu, LeavesToTheHostTheScoresThatItHasNoRoomFor) {
  job = job_for(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, 40'000, 1);
  job.description.trees.max_depth = 2;
  const auto scores_on = [&](KindlingDevice device) {
    job.description.device = device;
    std::vector<double> scores;
    run_alone([&](const Context& context) {
      const Input input = job.table.input();
      Trainer trainer = make_trainer(job.description, {input, {input, job.table.input()}}, context);
      trainer.boost(0.3F);
      for (const int32_t set : {0, 1}) {
        for (const double score : every_score(trainer, set)) scores.push_back(score);
      }
    });
    return scores;
  };
  const std::vector<double> expected = scores_on({});
  job.description.device = first_gpu;
  kindling_emulator_set_memory(refusal_of(job.table, staging_bytes + (1 << 20)).first + (64 << 10));
  EXPECT_TRUE(same_bits(scores_on(first_gpu), expected));
}

TEST_F(SmallGpu, TakesBackTheCodesThatIdleDataSetsKeep) {
  const std::string expected = bytes_of(train(job.table, job.description, 1));
  kindling_emulator_set_memory(refusal_of(job.table, staging_bytes + (1 << 20)).first + (64 << 10));
  const std::vector<Input> inputs{job.table.input(), job.table.input()};
  for (const int32_t turn : {0, 1, 0}) {
    run_alone([&](const Context& context) {
      Trainer trainer = make_trainer(job.description, {inputs[turn], {}}, context);
      trainer.boost(0.3F);
      EXPECT_TRUE(bytes_of(trainer.trees()) == expected);
    });
  }

  // So does any other allocation.
  const int64_t live = live_resources();
  const DeviceArray<char> nearly_all(free_device_bytes() - 4096);
  EXPECT_LT(live_resources(), live);
}

TEST_F(SmallGpu, GivesUpTheCopyByColumnForADeeperTree) {
  const Table table = Table::mixed(4000, 128, 1);
  job.description.trees.max_depth = 3;
  kindling_emulator_set_memory(staging_bytes);
  const std::string message = error_of([&] { train(table, job.description, 1); });
  kindling_emulator_set_memory(std::stoll(message.substr(message.find("needs ") + 6)) + (64 << 10));
  const Input input = table.input();
  for (const int32_t depth : {1, 3}) {
    job.description.trees.max_depth = depth;
    run_alone([&](const Context& context) {
      EXPECT_EQ(error_of([&] { make_trainer(job.description, {input, {}}, context); }), "");
    });
  }
}

TEST_F(SmallGpu, StreamsTheFloatsThatItCannotKeep) {
  Table table = Table::mixed(36'000, 128, 1);
  table.batch_rows = 7000;
  job.description.trees.max_depth = 1;
  const auto run = [&](int32_t passes_in_round) {
    std::string result;
    table.passes = 0;
    run_alone([&](const Context& context) {
      Trainer trainer = make_trainer(job.description, {table.input(), {table.input()}}, context);
      const int32_t passes = table.passes;
      trainer.boost(0.3F);
      result = concatenate(bytes_of(trainer.trees()),
                           trainer.score(0, {KINDLING_METRIC_KIND_RMSE, NAN, 0}));
      EXPECT_EQ(table.passes, passes + passes_in_round);
    });
    return result;
  };
  const int64_t needed = refusal_of(table, staging_bytes + (4 << 20)).first;
  kindling_emulator_set_memory(needed + table.rows() * 512);
  const std::string found = run(1);
  job.description.device = {};
  EXPECT_TRUE(found == run(0));  // the host keeps the bins
}

TEST_F(SmallGpu, ExplainsAsManyTreesAtATimeAsItHasRoomFor) {
  RandomForests random({"", 6, 200, 16, Growth::anywhere, 40, 5, 3, true}, 1);
  const TestModel model = random.model();
  const TestTable table = random.table(300);
  const ModelHandle handle = model.create();
  KindlingPrediction prediction = model.prediction(KINDLING_PREDICTION_KIND_CONTRIBUTIONS);
  const std::vector<float> expected = predict(handle, prediction, table.dense());
  kindling_emulator_set_memory(4 << 20);
  prediction.device = first_gpu;
  EXPECT_TRUE(same_bits(predict(handle, prediction, table.dense()), expected));
}

}  // namespace
}  // namespace kindling::cuda
