// What the round loop costs, in what the emulator can count.

#include "emulator/control.h"
#include "support/objective_jobs.h"
#include "support/workers.h"

namespace kindling::cuda {
namespace {

using namespace kindling::testing;

class RoundCosts : public GpuTest {
  PoolSetting pooled_{true};  // what the pools save is part of what is counted
};

struct Cost {
  int64_t launches;
  int64_t waits;
  int64_t allocations;
  int64_t bytes_to_device;
  int64_t bytes_to_host;
};

Cost cost_of(const std::function<void()>& work) {
  KindlingEmulatorCounts before{};
  KindlingEmulatorCounts after{};
  kindling_emulator_counts(&before);
  work();
  kindling_emulator_counts(&after);
  return {after.launches - before.launches, after.synchronizations - before.synchronizations,
          after.allocations - before.allocations, after.bytes_to_device - before.bytes_to_device,
          after.bytes_to_host - before.bytes_to_host};
}

// Of the second round, on a GPU. Its last tree must have grown to the depth, if there is one.
Cost cost_of_round(Job job) {
  job.description.device = first_gpu;
  Cost cost{};
  run_alone([&](const Context& context) {
    Trainer trainer = make_trainer(job.description, {job.table.input(), {}}, context);
    trainer.boost(0.3F);
    cost = cost_of([&] { trainer.boost(0.3F); });
    const Tree& tree = trainer.trees().back();
    std::vector<int32_t> depths(tree.node_count());
    for (int32_t node = 0; node < tree.node_count(); ++node) {
      if (tree.is_leaf(node)) continue;
      depths[tree.left_children[node]] = depths[tree.right_children[node]] = depths[node] + 1;
    }
    EXPECT_GE(depths.back(), job.description.trees.max_depth);
  });
  return cost;
}

Job job_of_depth(int32_t depth) {
  Job job{Table::mixed(5000, 6, 1)};
  job.description.trees.max_depth = depth;
  return job;
}

TEST_F(RoundCosts, ALevelTakesFourLaunchesAndOneWaitAndNoAllocation) {
  for (const int32_t depth : {2, 8}) {
    const Cost cost = cost_of_round(job_of_depth(depth));
    EXPECT_EQ(cost.allocations, 0);
    // Four outside the levels, and the root has no repartition.
    EXPECT_EQ(cost.launches, 4 + 4 * depth - 1);
    EXPECT_EQ(cost.waits, 2 + depth);
    // The exponents and the totals, and then a split, a set and half a pair of counts for each
    // node.
    const int64_t nodes = int64_t{1} << depth;
    EXPECT_LE(cost.bytes_to_host, 4096 + 16 + 60 * nodes);
    EXPECT_LE(cost.bytes_to_device, 200 * nodes);
  }
}

TEST_F(RoundCosts, VectorLeavesAndSamplingTakeAtMostOneLaunchMore) {
  Job job = job_for(KINDLING_OBJECTIVE_KIND_SOFTPROB, 3000, 1);
  KindlingTreeOptions& trees = job.description.trees;
  trees.max_depth = 8;
  trees.vector_leaves = 1;
  trees.column_sample_by_node = trees.subsample = 0.8F;
  trees.sampling_method = KINDLING_SAMPLING_METHOD_GRADIENT_BASED;
  const Cost cost = cost_of_round(job);
  EXPECT_EQ(cost.launches, 36);
  EXPECT_EQ(cost.waits, 3 + 8);
}

TEST_F(RoundCosts, ATreeOfDepthEightWithRefittedLeavesTakesFortyLaunches) {
  Job job = job_of_depth(8);
  job.description.objective.kind = KINDLING_OBJECTIVE_KIND_ABSOLUTE_ERROR;
  constexpr int64_t for_gradients_and_residuals = 2;  // once a round, for all its trees
  EXPECT_EQ(cost_of_round(job).launches, 40 + for_gradients_and_residuals);
}

TEST_F(RoundCosts, LossguideKeepsItsBatchesWhenNodesSampleColumns) {
  Job job = job_of_depth(0);
  job.description.trees.grow_policy = KINDLING_GROW_POLICY_LOSSGUIDE;
  job.description.trees.max_leaves = 128;
  job.description.trees.column_sample_by_node = 0.7F;
  EXPECT_LE(cost_of_round(job).waits, 128 / 3);  // and not one for each leaf
}

// Stumps cost the same whichever split they take. The first round counts too.
TEST_F(RoundCosts, NoBytesFollowTheRowsWithAnyObjectiveButCoxAndAnyMetric) {
  for (const KindlingObjectiveKind kind : all_objective_kinds()) {
    const auto bytes_moved = [&](int32_t rows) {
      Job job = job_for(kind, rows, 1);
      job.description.device = first_gpu;
      job.description.trees.max_depth = 1;
      const Table validation = job_for(kind, rows, 2).table;
      Cost cost{};
      run_alone([&](const Context& context) {
        const Input training = job.table.input();
        Trainer trainer =
            make_trainer(job.description, {training, {training, validation.input()}}, context);
        const int32_t passes = job.table.passes + validation.passes;
        cost = cost_of([&] {
          for (int32_t round = 0; round < 2; ++round) {
            trainer.boost(0.3F);
            for (const int32_t set : {0, 1}) EXPECT_FALSE(every_score(trainer, set).empty());
          }
        });
        EXPECT_EQ(job.table.passes + validation.passes, passes);
      });
      return cost.bytes_to_device + cost.bytes_to_host;
    };
    // A tree's categories may differ by a few words. One byte a query would be more.
    const int64_t excess = bytes_moved(8300) - bytes_moved(300);
    EXPECT_EQ(excess > 600, kind == KINDLING_OBJECTIVE_KIND_SURVIVAL_COX)
        << "kind " << kind << " moves " << excess << " bytes more";
  }
}

TEST_F(RoundCosts, AQueryTooLongForAWarpGoesToTheHost) {
  Job job = job_for(KINDLING_OBJECTIVE_KIND_RANK_PAIRWISE, 17'000, 1);
  job.table.weights.clear();
  job.table.group_sizes = {16'900, 100};
  job.description.trees.max_depth = 1;
  const std::string expected = bytes_of(train(job.table, job.description, 1));
  EXPECT_GT(cost_of_round(job).bytes_to_host, job.table.rows());
  job.description.device = first_gpu;
  EXPECT_TRUE(bytes_of(train(job.table, job.description, 1)) == expected);
}

TEST_F(RoundCosts, DropoutAddsUpTheMarginsOnTheDevice) {
  Job job = job_of_depth(2);
  job.description.dropout = {0.5F, 0, 1, 0, 0};
  job.description.device = first_gpu;
  run_alone([&](const Context& context) {
    Trainer trainer = make_trainer(job.description, {job.table.input(), {}}, context);
    for (int32_t round = 0; round < 4; ++round) trainer.boost(0.3F);
    const Cost cost = cost_of([&] { trainer.boost(0.3F); });
    EXPECT_LT(cost.bytes_to_device, job.table.rows());
    EXPECT_LT(cost.bytes_to_host, job.table.rows());
  });
}

TEST_F(RoundCosts, TheFloatsCrossOnceAndTheCodesServeTheNextTraining) {
  Job job = job_of_depth(2);
  const std::string expected = bytes_of(train(job.table, job.description, 1));
  job.description.device = first_gpu;
  const Input input = job.table.input();
  const int64_t float_bytes = 4 * size_of(job.table.values);
  const auto train_again = [&] {
    job.table.passes = 0;
    return cost_of([&] {
      run_alone([&](const Context& context) {
        Trainer trainer = make_trainer(job.description, {input, {}}, context);
        trainer.boost(0.3F);
        EXPECT_TRUE(bytes_of(trainer.trees()) == expected);
      });
    });
  };
  const int64_t first_bytes = train_again().bytes_to_device;
  EXPECT_GT(first_bytes, float_bytes);
  EXPECT_LT(first_bytes, 2 * float_bytes);
  EXPECT_EQ(job.table.passes, 2);                             // the other checks the values
  EXPECT_LT(train_again().bytes_to_device, float_bytes / 4);  // the labels
  EXPECT_EQ(job.table.passes, 0);

  // The codes of one device are no use to another.
  for (const KindlingDevice device : {KindlingDevice{}, first_gpu}) {
    job.description.device = device;
    train_again();
    EXPECT_EQ(job.table.passes, 1);
  }
}

}  // namespace
}  // namespace kindling::cuda
