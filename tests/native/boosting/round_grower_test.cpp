#include "boosting/round_grower.h"

#include <gtest/gtest.h>

#include <cmath>
#include <thread>

#include "common/error.h"
#include "cpu/train/cpu_backend.h"
#include "support/training.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

constexpr int32_t classes = 12;

Table table_of_classes() {
  Table table = Table::mixed(3000, 6, 1);
  for (float& label : table.labels) label = std::fmod(std::floor(std::fabs(label) * 4), classes);
  return table;
}

TEST(RoundGrower, GetsATreeBackendForEachThreadOnlyWhereTreesAreManyAndWorkersAlone) {
  const Table table = table_of_classes();
  const auto count_backends = [&](const BackendShape& shape, const Context& context) {
    const Input input = table.input();
    const auto cuts = input.dataset().cuts_and_summary(input.source(), 256, context).cuts;
    std::vector<float> margins(table.rows() * shape.outputs);
    return make_cpu_backend(input.dataset().binned(input.source(), cuts, context), nullptr,
                            {margins.data(), table.rows(), shape.outputs}, input.targets(), shape,
                            context)
        ->tree_backends()
        .size();
  };
  run_workers(1, 3, InstructionSet::portable, [&](const Context& context) {
    EXPECT_EQ(count_backends({classes, 1, 0, 64}, context), 3);
    EXPECT_EQ(count_backends({classes, classes, 0, 64}, context), 1);
    EXPECT_EQ(count_backends({1, 1, 0, 64}, context), 1);
  });
  run_workers(2, 3, InstructionSet::portable, [&](const Context& context) {
    EXPECT_EQ(count_backends({classes, 1, 0, 64}, context), 1);
  });
}

// Its gradients are not stored, and softmax takes fewer rows at a time than a tree reads.
TEST(RoundGrower, GrowsOnlyLeavesForOneClass) {
  Table table = Table::mixed(5000, 6, 1);
  std::fill(table.labels.begin(), table.labels.end(), 0);
  KindlingTrainerDescription description = default_description();
  description.objective.kind = KINDLING_OBJECTIVE_KIND_SOFTPROB;
  description.objective.output_count = 1;
  EXPECT_EQ(train(table, description, 1)[0].leaf_values, std::vector<float>{0});
}

TEST(RoundGrower, StopsTreesThatGrowSideBySideAndGoesOnToTheSameModel) {
  struct Stopper {
    std::thread::id caller = std::this_thread::get_id();
    bool stops = false;
  };
  const Table table = table_of_classes();
  KindlingTrainerDescription description = default_description();
  description.objective.kind = KINDLING_OBJECTIVE_KIND_SOFTPROB;
  description.objective.output_count = classes;
  run_workers(1, 3, available_instruction_sets().back(), [&](const Context& context) {
    Stopper stopper;
    KindlingTrainerDescription stopping = description;
    stopping.stop_context = &stopper;
    stopping.stop_check = [](void* state) -> int32_t {
      EXPECT_EQ(std::this_thread::get_id(), static_cast<Stopper*>(state)->caller);
      return static_cast<Stopper*>(state)->stops ? 1 : 0;
    };
    Trainer trainer = make_trainer(stopping, {table.input(), {}}, context);
    trainer.boost(0.3F);
    stopper.stops = true;
    EXPECT_THROW(trainer.boost(0.3F), Error);
    stopper.stops = false;
    trainer.boost(0.3F);
    EXPECT_TRUE(bytes_of(trainer.trees()) == bytes_of(train(table, description, 2)));
  });
}

}  // namespace
}  // namespace kindling::testing
