// Training on a GPU that has little memory free.

#include <gmock/gmock.h>

#include <regex>

#include "emulator/control.h"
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

TEST_F(SmallGpu, StreamsTheFloatsThatItCannotKeep) {
  Table table = Table::mixed(36'000, 128, 1);
  table.batch_rows = 7000;
  job.description.trees.max_depth = 1;
  const auto run = [&] {
    std::string result;
    table.passes = 0;
    run_alone([&](const Context& context) {
      Trainer trainer = make_trainer(job.description, {table.input(), {table.input()}}, context);
      const int32_t passes = table.passes;
      trainer.boost(0.3F);
      result = concatenate(bytes_of(trainer.trees()),
                           trainer.score(0, {KINDLING_METRIC_KIND_RMSE, NAN, 0}));
      EXPECT_EQ(table.passes, passes + 1);
    });
    return result;
  };
  const int64_t needed = refusal_of(table, staging_bytes + (4 << 20)).first;
  kindling_emulator_set_memory(needed + table.rows() * 512);
  const std::string found = run();
  job.description.device = {};
  EXPECT_TRUE(found == run());
}

}  // namespace
}  // namespace kindling::cuda
