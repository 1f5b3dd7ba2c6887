#include <cfloat>
#include <cmath>
#include <set>
#include <thread>

#include "cuda/predict/device_explainer.h"
#include "objective/problem.h"
#include "predict/random_forest.h"
#include "support/gpu_test.h"

namespace kindling::cuda {
namespace {

using namespace kindling::testing;

std::vector<float> predict_on_gpu(const ModelHandle& model, KindlingPrediction prediction,
                                  const KindlingBatch& batch) {
  prediction.device = first_gpu;
  return predict(model, prediction, batch);
}

class Prediction : public GpuTest, public ::testing::WithParamInterface<ForestShape> {};

TEST_P(Prediction, OfEveryKindEqualsTheCpus) {
  RandomForests random(GetParam(), 1);
  TestModel model = random.model();
  if (model.output_count > 1) model.objective = KINDLING_OBJECTIVE_KIND_SOFTMAX;
  const ModelHandle handle = model.create();
  for_each_size_and_schedule([&](int64_t rows, RandomKey choice) {
    const TestTable table = random.table(rows);
    const std::vector<float> base_margins = random.numbers(rows * model.output_count);
    const KindlingBatch batch = table.layouts()[choice.below(0, 4)];
    const int32_t last_kind =
        rows > 300 ? KINDLING_PREDICTION_KIND_LEAF : KINDLING_PREDICTION_KIND_INTERACTIONS;
    for (int32_t kind = 0; kind <= last_kind; ++kind) {
      KindlingPrediction prediction = model.prediction(static_cast<KindlingPredictionKind>(kind));
      if (choice.below(1, 2) == 0) prediction.base_margins = base_margins.data();
      prediction.first_tree = choice.below(2, prediction.tree_count / 2);
      prediction.tree_count -= prediction.first_tree;
      EXPECT_TRUE(
          same_bits(predict_on_gpu(handle, prediction, batch), predict(handle, prediction, batch)))
          << "kind " << kind;
    }
  });
}

const ForestShape shapes[] = {{"Level", 6, 8, 32, Growth::level},
                              {"Stumps", 3, 4, 1},
                              {"Chains", 9, 3, 30, Growth::chain},
                              {"Categories", 6, 8, 16, Growth::anywhere, 40, 70},
                              {"Classes", 5, 9, 8, Growth::anywhere, 40, 5, 3},
                              {"VectorLeaves", 5, 4, 8, Growth::anywhere, 40, 5, 3, true},
                              {"RowsBeyondSharedMemory", 110, 20, 24}};

INSTANTIATE_TEST_SUITE_P(, Prediction, ::testing::ValuesIn(shapes),
                         ::testing::PrintToStringParamName());

using Predictions = GpuTest;

// The interactions of 300 features are so wide that 200 rows make many chunks.
TEST_F(Predictions, ArriveInOrderFromSeveralChunks) {
  RandomForests random({"", 300, 2, 4}, 1);
  const TestModel model = random.model();
  const ModelHandle handle = model.create();
  const TestTable table = random.table(200);
  const KindlingPrediction prediction = model.prediction(KINDLING_PREDICTION_KIND_INTERACTIONS);
  EXPECT_TRUE(same_bits(predict_on_gpu(handle, prediction, table.dense()),
                        predict(handle, prediction, table.dense())));
}

TEST_F(Predictions, TakeEveryObjectivesLink) {
  for (const KindlingObjectiveKind kind : all_objective_kinds()) {
    const KindlingObjective objective = Problem(kind).objective;
    std::vector<float> margins = RandomForests({}, 1).numbers(int64_t{70} * objective.output_count);
    const auto found = stream().to_device(margins);
    const RowOutputs rows{found.data(), objective.output_count, 1};
    const auto made = make_objective(objective);
    transform_margins(stream(), made->transform(), 70, objective.output_count, rows, rows);
    std::vector<float> values = stream().to_host(found.data(), found.size());
    made->to_values(margins.data(), 70, InstructionSet::portable);
    if (made->value_count() != made->output_count()) {
      for (int64_t row = 0; row < 70; ++row) values[row] = values[row * made->output_count()];
      values.resize(70);
      margins.resize(70);
    }
    EXPECT_TRUE(same_bits(values, margins)) << "kind " << kind;
  }
}

// Rows with few of many features cross as they are.
TEST_F(Predictions, OfSparseRowsEqualTheCpus) {
  for (const int32_t trees : {2, 30}) {  // with rows staged in shared memory, and without
    RandomForests random({"", 200, trees, 8, Growth::anywhere, 40, 5}, 1);
    const TestModel model = random.model();
    const ModelHandle handle = model.create();
    constexpr int64_t rows = 150;
    const std::vector<float> values = random.numbers(rows * 20);
    std::vector<int64_t> offsets{0};
    std::vector<int32_t> columns;
    for (int64_t row = 0; row < rows; ++row) {
      for (int32_t entry = row % 21; entry > 0; --entry)
        columns.push_back(entry * 10 - 1 - random.below(10));
      offsets.push_back(size_of(columns));
    }
    KindlingBatch batch{};
    batch.layout = KINDLING_LAYOUT_SPARSE;
    batch.row_count = rows;
    batch.column_count = 200;
    batch.missing = NAN;
    batch.values = values.data();
    batch.value_count = size_of(columns);
    batch.row_offsets = offsets.data();
    batch.column_indices = columns.data();
    for (int32_t kind = 0; kind <= KINDLING_PREDICTION_KIND_CONTRIBUTIONS; ++kind) {
      const auto prediction = model.prediction(static_cast<KindlingPredictionKind>(kind));
      EXPECT_TRUE(
          same_bits(predict_on_gpu(handle, prediction, batch), predict(handle, prediction, batch)))
          << "kind " << kind;
    }
  }
}

// With room for few credits, the trees take several passes, and the sums go on from one to the
// next.
TEST_F(Predictions, AreExplainedAFewTreesAtATime) {
  RandomForests random({"", 6, 12, 16, Growth::anywhere, 40, 5, 3, true}, 1);
  const TestModel model = random.model();
  const TestTable table = random.table(50);
  const int64_t usual = std::exchange(DeviceExplainer::most_credits, 5000);
  const ModelHandle handle = model.create();
  for (const auto kind :
       {KINDLING_PREDICTION_KIND_CONTRIBUTIONS, KINDLING_PREDICTION_KIND_INTERACTIONS}) {
    EXPECT_TRUE(same_bits(predict_on_gpu(handle, model.prediction(kind), table.dense()),
                          predict(handle, model.prediction(kind), table.dense())));
  }
  DeviceExplainer::most_credits = usual;
}

// Infinity less infinity is 0xFFC00000 on x86, 0x7FC00000 on ARM and 0x7FFFFFFF on a GPU.
TEST_F(Predictions, ThatOverflowGiveOneNaN) {
  RandomForests random({"", 6, 9, 8, Growth::anywhere, 40, 0, 3}, 1);
  TestModel model = random.model();
  model.objective = KINDLING_OBJECTIVE_KIND_SOFTPROB;
  for (Tree& tree : model.trees) {
    for (float& value : tree.leaf_values) value = std::copysign(FLT_MAX, value);
    tree.covers[0] /= 100;  // so that the root's children each count in full
  }
  const ModelHandle handle = model.create();
  const TestTable table = random.table(40);
  for (const auto kind : {KINDLING_PREDICTION_KIND_VALUE, KINDLING_PREDICTION_KIND_CONTRIBUTIONS,
                          KINDLING_PREDICTION_KIND_INTERACTIONS}) {
    const std::vector<float> found = predict_on_gpu(handle, model.prediction(kind), table.dense());
    std::set<uint32_t> nans;
    for (const float number : found) {
      if (std::isnan(number)) nans.insert(bit_cast<uint32_t>(number));
    }
    EXPECT_EQ(nans, std::set<uint32_t>{0x7FC00000}) << "kind " << kind;
    EXPECT_TRUE(same_bits(found, predict(handle, model.prediction(kind), table.dense())));
  }
}

TEST_F(Predictions, MayBeMadeByManyThreadsAtOnce) {
  RandomForests random({}, 1);
  const TestModel model = random.model();
  const ModelHandle handle = model.create();
  const KindlingPrediction prediction = model.prediction(KINDLING_PREDICTION_KIND_CONTRIBUTIONS);
  std::vector<std::thread> threads;
  for (int64_t rows = 30; rows < 34; ++rows) {
    threads.emplace_back([&, table = random.table(rows)] {
      const std::vector<float> expected = predict(handle, prediction, table.dense());
      for (int32_t call = 0; call < 5; ++call) {
        EXPECT_TRUE(same_bits(predict_on_gpu(handle, prediction, table.dense()), expected));
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
}

}  // namespace
}  // namespace kindling::cuda
