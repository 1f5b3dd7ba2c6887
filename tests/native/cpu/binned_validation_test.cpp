#include <gtest/gtest.h>

#include <cfloat>
#include <cmath>

#include "predict/test_model.h"
#include "support/scenarios.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

// Rows like the table's, with gaps anywhere, values beyond the cuts, and codes of no category.
Table with_strangers(const Table& table, int64_t rows) {
  constexpr float strangers[] = {NAN, -FLT_MAX, 1e30F, -0.0F, -1, 2.5F, 300, 1001, 70'000};
  Table result = table.slice(0, rows);
  const RandomKey random(3);
  for (size_t cell = 0; cell < result.values.size(); ++cell) {
    const uint32_t draw = random.below(cell, 20 * std::size(strangers));
    if (draw < std::size(strangers)) result.values[cell] = strangers[draw];
  }
  return result;
}

// Takes the trainer's margins before any tree, and adds the trees by the plain rules of routing.
class PlainMargins {
 public:
  PlainMargins(const Table& table, std::vector<float> start)
      : table_(table), start_(std::move(start)) {}

  std::vector<float> after(const std::vector<Tree>& trees) const {
    std::vector<float> margins = start_;
    for (const Tree& tree : trees) {
      for (int64_t row = 0; row < table_.rows(); ++row) {
        int32_t node = 0;
        while (!tree.is_leaf(node))
          node = naive_child(tree, node, &table_.values[row * table_.columns]);
        for (int32_t output = 0; output < tree.leaf_size; ++output) {
          margins[(tree.output + output) * table_.rows() + row] +=
              tree.weight * tree.leaf_values[node * tree.leaf_size + output];
        }
      }
    }
    return margins;
  }

 private:
  const Table& table_;
  std::vector<float> start_;
};

std::vector<float> margins_of(Trainer& trainer, int32_t set) {
  const Planes<const float> margins = trainer.validation_margins(set).scorer().on_host();
  return {margins.data, margins.data + margins.size()};
}

// Checks each round's margins, and gives the most passes that the rounds made over one of the sets.
int32_t check_rounds(const Job& job, const std::vector<Table>& sets, InstructionSet instructions) {
  int32_t passes = 0;
  run_workers(1, 3, instructions, [&](const Context& context) {
    TrainerInputs inputs{job.table.input(), {}};
    for (const Table& set : sets) inputs.validation.push_back(set.input());
    Trainer trainer = make_trainer(job.description, inputs, context);
    std::vector<PlainMargins> expected;
    for (int32_t set = 0; set < size_of(sets); ++set) {
      expected.emplace_back(sets[set], margins_of(trainer, set));
      sets[set].passes = 0;
    }
    for (int32_t round = 0; round < 3; ++round) {
      trainer.boost(0.3F);
      for (int32_t set = 0; set < size_of(sets); ++set) {
        EXPECT_TRUE(margins_of(trainer, set) == expected[set].after(trainer.trees()))
            << "set " << set << ", round " << round;
        passes = std::max(passes, sets[set].passes);
      }
    }
  });
  return passes;
}

// Each layout, in batches that end inside pages, and sizes around those of a vector and a page.
std::vector<Table> validation_sets(const Table& training) {
  std::vector<Table> sets{training.slice(0, 1024), training.slice(0, 0)};
  for (const int64_t rows : {1, 65, 4200, 1025}) sets.push_back(with_strangers(training, rows));
  sets[3].batch_rows = 1;
  sets[4].batch_rows = 2500;
  sets[4].as_sparse = true;
  sets[5].batch_rows = 700;
  sets[5].as_columns = true;
  return sets;
}

TEST(BinnedValidation, GivesTheMarginsOfPredictionWithoutReadingTheRowsAgain) {
  for (const Scenario& scenario : scenarios()) {
    SCOPED_TRACE(scenario.name);
    const Job job = scenario.job();
    for (const InstructionSet set : available_instruction_sets()) {
      EXPECT_EQ(check_rounds(job, validation_sets(job.table), set), 0);
    }
  }
}

TEST(BinnedValidation, RoutesTreesOnBothSidesOfTheLeavesThatAByteNumbers) {
  Job job{Table::mixed(5000, 4, 1)};
  job.description.trees.grow_policy = KINDLING_GROW_POLICY_LOSSGUIDE;
  job.description.trees.max_depth = 0;
  for (const int32_t leaves : {256, 257}) {
    job.description.trees.max_leaves = leaves;
    ASSERT_EQ(train(job.table, job.description, 1)[0].node_count(), 2 * leaves - 1);
    for (const InstructionSet set : available_instruction_sets()) {
      EXPECT_EQ(check_rounds(job, validation_sets(job.table), set), 0);
    }
  }
}

TEST(BinnedValidation, ListsTheEntriesOfAWideTableWithManyBinsAndCategories) {
  Job job{Table::mixed(8000, 60, 1)};
  job.description.trees.max_bin = 1000;
  for (int64_t row = 0; row < job.table.rows(); ++row) {
    job.table.at(row, 4) = static_cast<float>(row % 400 * 100);
    job.table.labels[row] += static_cast<float>(row % 400 % 3);
    for (int64_t column = 5; column < job.table.columns; ++column) {
      if (row % 55 != column - 5) job.table.at(row, column) = NAN;
    }
  }
  for (const InstructionSet set : available_instruction_sets()) {
    EXPECT_EQ(check_rounds(job, validation_sets(job.table), set), 0);
  }
}

// A page keeps a whole column of bytes from 1,025 entries on, and one of shorts from 2,049.
TEST(BinnedValidation, KeepsWholeColumnsOfTheCommonFeaturesOfAWideTable) {
  Job job{Table::mixed(5000, 60, 1)};
  for (int64_t row = 0; row < job.table.rows(); ++row) {
    for (int64_t column = 4; column < job.table.columns; ++column) job.table.at(row, column) = NAN;
  }
  std::vector<Table> sets;
  for (const int64_t present : {1024, 1025, 2048, 2049, 4096}) {
    Table& set = sets.emplace_back(job.table);
    for (int64_t row = present; row < 4096; ++row) {
      for (int64_t column = 0; column < 4; ++column) set.at(row, column) = NAN;
    }
  }
  for (const int32_t bins : {32, 1000}) {
    job.description.trees.max_bin = bins;
    EXPECT_EQ(check_rounds(job, sets, available_instruction_sets().back()), 0);
  }
}

// Where the gaps are what predicts, the threshold is the largest float, which goes right.
TEST(BinnedValidation, ReadsTheRowsIfOneReachesTheLastCut) {
  for (const int64_t columns : {2, 60}) {  // which are kept densely and sparsely
    Job job{Table::mixed(500, columns, 1)};
    job.table.categorical.clear();
    for (int64_t row = 0; row < job.table.rows(); ++row) {
      job.table.labels[row] = std::isnan(job.table.at(row, 1)) ? 1 : 0;
      job.table.at(row, 1) *= 0;
      for (int64_t column = 2; column < columns; ++column) job.table.at(row, column) = NAN;
    }
    Table validation = job.table;
    validation.at(3, 1) = FLT_MAX;
    const bool splits_at_last_cut =
        train(job.table, job.description, 1)[0].thresholds[0] == FLT_MAX;
    ASSERT_TRUE(splits_at_last_cut);
    EXPECT_EQ(check_rounds(job, {validation}, InstructionSet::portable), 3);
  }
}

TEST(BinnedValidation, ReadsTheRowsForAModelOfOtherCutsOrCategories) {
  for (const int64_t changed_column : {0, 5}) {
    const Job job{Table::mixed(2000, 6, 1)};
    Table earlier = job.table;
    for (int64_t row = 0; row < earlier.rows(); ++row) {
      earlier.at(row, changed_column) = static_cast<float>(row % 2 == 0 ? 1 : 300);
      earlier.labels[row] += static_cast<float>(row % 2 * 100);
    }
    const std::vector<float> base_scores{0.5F};
    const Model initial(6, job.description.objective, base_scores.data(),
                        train(earlier, job.description, 1));
    const Table validation = with_strangers(job.table, 2000);
    const PlainMargins expected(validation, constant_planes(base_scores, validation.rows()));
    run_alone([&](const Context& context) {
      Trainer trainer = make_trainer(job.description,
                                     {job.table.input(), {validation.input()}, &initial}, context);
      EXPECT_TRUE(margins_of(trainer, 0) == expected.after(trainer.trees()));
      validation.passes = 0;
      trainer.boost(0.3F);
      EXPECT_TRUE(margins_of(trainer, 0) == expected.after(trainer.trees()));
      EXPECT_EQ(validation.passes, 0);
    });
  }
}

}  // namespace
}  // namespace kindling::testing
