#include "support/scenarios.h"

#include <cmath>

namespace kindling::testing {
namespace {

void classify(Job& job, KindlingObjectiveKind kind, int32_t classes) {
  job.description.objective.kind = kind;
  job.description.objective.output_count = classes == 2 ? 1 : classes;
  for (float& label : job.table.labels) label = std::fmod(std::floor(std::fabs(label)), classes);
}

// Each column takes a few levels, and keeps its gaps. The first is constant.
void coarsen(Table& table) {
  for (int64_t row = 0; row < table.rows(); ++row) {
    for (int64_t column = 0; column < table.columns; ++column) {
      float& value = table.at(row, column);
      value = std::fmod(std::floor(std::fabs(value)), static_cast<float>(column % 7 + 1));
    }
  }
}

// Three fields of 16 exclusive columns, of which one is never used, and then rare columns.
void make_one_hot(Table& table) {
  constexpr int64_t levels = 16;
  table.categorical.clear();
  for (int64_t row = 0; row < table.rows(); ++row) {
    const RandomKey random = RandomKey(1).with(row);
    table.labels[row] = random.uniform(-1);
    for (int64_t column = 0; column < table.columns; ++column) {
      const int64_t field = column / levels;
      const bool present =
          field < 3 ? static_cast<int64_t>(random.bits(field) % (levels + 1)) == column % levels
                    : random.uniform(column) < 0.02F;
      table.at(row, column) = !present ? NAN : static_cast<float>(field == 1 ? row % 3 : 1);
      if (present) table.labels[row] += static_cast<float>(column % 5);
    }
    table.at(row, 7) = NAN;
  }
}

// 20,000 rows take narrow gradients, and 5,000 take wide ones.
const Scenario every_scenario[] = {
    {"Narrow", 20'000, 7, [](Job&) {}},
    {"Wide", 5'000, 7, [](Job&) {}},
    {"SeveralTiles", 17'000, 35, [](Job& job) { job.description.trees.max_depth = 3; }},
    {"Logistic", 20'000, 6,
     [](Job& job) { classify(job, KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, 2); }},
    {"Softprob", 5'000, 6, [](Job& job) { classify(job, KINDLING_OBJECTIVE_KIND_SOFTPROB, 3); }},
    {"SampledForestsOfNarrowClasses", 17'000, 6,
     [](Job& job) {
       classify(job, KINDLING_OBJECTIVE_KIND_SOFTPROB, 4);
       job.description.trees.max_depth = 3;
       job.description.trees.subsample = 0.98F;
       job.description.trees.parallel_trees = 2;
     }},
    {"VectorLeaves", 8'000, 6,
     [](Job& job) {
       classify(job, KINDLING_OBJECTIVE_KIND_SOFTPROB, 3);
       job.description.trees.vector_leaves = 1;
     }},
    {"Lossguide", 20'000, 12,
     [](Job& job) {
       job.description.trees.grow_policy = KINDLING_GROW_POLICY_LOSSGUIDE;
       job.description.trees.max_depth = 0;
       job.description.trees.max_leaves = 50;
     }},
    {"Weights", 5'000, 6,
     [](Job& job) {
       for (int64_t row = 0; row < job.table.rows(); ++row) {
         job.table.weights.push_back(static_cast<float>(row % 7) * 0.37F);
       }
     }},
    {"ManyBinsAndCategories", 20'000, 6,
     [](Job& job) {
       job.description.trees.max_bin = 1000;
       job.description.trees.max_depth = 3;
       for (int64_t row = 0; row < job.table.rows(); ++row)
         job.table.at(row, 4) = row % 9000 * 1000;
     }},
    {"MostlyMissing", 17'000, 40,
     [](Job& job) {
       for (size_t cell = 0; cell < job.table.values.size(); ++cell) {
         if (RandomKey(1).uniform(cell) < 0.85F) job.table.values[cell] = NAN;
       }
       job.description.trees.max_depth = 4;
     }},
    {"FewValues", 17'000, 12, [](Job& job) { coarsen(job.table); }},
    {"OneHot", 17'000, 60, [](Job& job) { make_one_hot(job.table); }},
    {"ColumnSamplingAndConstraints", 5'000, 12,
     [](Job& job) {
       static const int8_t directions[12] = {1, -1, 0, 1};
       KindlingTreeOptions& trees = job.description.trees;
       trees.monotone_constraints = directions;
       trees.column_sample_by_tree = trees.column_sample_by_level = 0.8F;
       trees.column_sample_by_node = 0.7F;
     }},
    {"Dropout", 5'000, 6,
     [](Job& job) {
       job.description.dropout = {0.5F, 0, 1, 0, 0};
     }},
    {"SampledForest", 30'000, 6,
     [](Job& job) {
       job.description.trees.subsample = 0.7F;
       job.description.trees.parallel_trees = 2;
     }},
    {"RefittedQuantiles", 5'000, 6,
     [](Job& job) {
       static const float alphas[] = {0.2F, 0.9F};
       static const int8_t directions[6] = {1, -1};
       job.description.objective.kind = KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR;
       job.description.objective.output_count = 2;
       job.description.objective.alphas = alphas;
       job.description.trees.monotone_constraints = directions;
       job.description.trees.subsample = 0.8F;
     }},
    {"HuberWithMarginsAndSmallWeights", 5'000, 6,
     [](Job& job) {
       job.description.objective.kind = KINDLING_OBJECTIVE_KIND_PSEUDO_HUBER_ERROR;
       job.description.objective.huber_slope = 0.5F;
       job.description.fit_intercept = 1;
       job.table.base_margin_width = 1;
       for (int64_t row = 0; row < job.table.rows(); ++row) {
         job.table.base_margins.push_back(static_cast<float>(row % 5) + 20);
         job.table.weights.push_back(static_cast<float>(row % 7) * 1e-4F);
       }
     }},
    {"GradientBased", 8'000, 6,
     [](Job& job) {
       job.description.trees.subsample = 0.3F;
       job.description.trees.sampling_method = KINDLING_SAMPLING_METHOD_GRADIENT_BASED;
     }},
    {"LimitsInRows", 5'000, 6,
     [](Job& job) {
       KindlingTreeOptions& trees = job.description.trees;
       trees.min_child_rows = 30;
       trees.lambda_rows = 20;
       trees.min_category_rows = 25;
       trees.category_smoothing_rows = 10;
     }},
    {"RandomThresholds", 17'000, 12,
     [](Job& job) {
       static const int8_t directions[12] = {1, -1};
       job.description.trees.random_thresholds = 1;
       job.description.trees.monotone_constraints = directions;
     }},
    {"RandomThresholdsOfVectorsAndManyBins", 5'000, 6,
     [](Job& job) {
       classify(job, KINDLING_OBJECTIVE_KIND_SOFTPROB, 3);
       job.description.trees.random_thresholds = job.description.trees.vector_leaves = 1;
       job.description.trees.max_bin = 1000;
     }},
    {"RandomThresholdsOfSparseRows", 17'000, 60,
     [](Job& job) {
       make_one_hot(job.table);
       job.description.trees.random_thresholds = 1;
     }},
    {"LabelStatisticsOfClasses", 5'000, 12,
     [](Job& job) {
       classify(job, KINDLING_OBJECTIVE_KIND_SOFTPROB, 3);
       job.description.trees.statistics_from = 3;
     }},
    {"LabelStatisticsOfManyCategories", 20'000, 6,
     [](Job& job) {
       job.description.trees.statistics_from = 16;
       for (int64_t row = 0; row < job.table.rows(); ++row) {
         job.table.at(row, 4) = row % 9000 * 1000;
         job.table.weights.push_back(static_cast<float>(row % 7) * 0.37F);
       }
     }},
    {"LabelStatisticsOfSparseRows", 17'000, 40,
     [](Job& job) {
       for (size_t cell = 0; cell < job.table.values.size(); ++cell) {
         if (RandomKey(1).uniform(cell) < 0.95F) job.table.values[cell] = NAN;
       }
       std::fill(job.table.categorical.begin() + 6, job.table.categorical.end(), 0);
       job.description.trees.statistics_from = 16;
     }},
};

}  // namespace

std::vector<Scenario> scenarios() { return {std::begin(every_scenario), std::end(every_scenario)}; }

}  // namespace kindling::testing
