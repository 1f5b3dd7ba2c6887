#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tree/tree.h"

namespace kindling::testing {

using ModelHandle = std::unique_ptr<KindlingModel, decltype(&kindling_model_free)>;

// What the C ABI said about a call.
struct Outcome {
  KindlingStatus status = KINDLING_STATUS_OK;
  std::string message;
  int64_t row = -1;
  int64_t column = -1;
};

Outcome outcome_of(KindlingStatus status);

// The parts of a description, for a test to set or to spoil.
struct TestModel {
  int64_t feature_count = 0;
  int32_t output_count = 1;
  KindlingObjectiveKind objective = KINDLING_OBJECTIVE_KIND_SQUARED_ERROR;
  std::vector<float> base_scores{0.5F};
  std::vector<Tree> trees;
  std::vector<float> linear_weights;

  std::vector<KindlingTree> views() const;
  KindlingModelDescription describe(const std::vector<KindlingTree>& views) const;
  // Throws if the model is refused.
  ModelHandle create(KindlingInstructionSet set = KINDLING_INSTRUCTION_SET_AUTOMATIC) const;
  // All trees, on one thread.
  KindlingPrediction prediction(KindlingPredictionKind kind) const;
};

// Rows, with NaN where missing, that can be offered in each layout.
class TestTable {
 public:
  TestTable(int64_t rows, int64_t columns, std::vector<float> values);

  int64_t rows() const { return rows_; }
  const float* operator[](int64_t row) const { return values_.data() + row * columns_; }

  KindlingBatch dense() const;
  KindlingBatch sparse() const;  // each row's entries descend
  // Dense, dense with a number for missing, sparse, and columns.
  std::vector<KindlingBatch> layouts() const;

 private:
  int64_t rows_;
  int64_t columns_;
  std::vector<float> values_;
  std::vector<float> marked_;
  std::vector<int64_t> offsets_{0};
  std::vector<int32_t> indices_;
  std::vector<float> entries_;
  std::vector<KindlingColumn> views_;
};

// Throws if the prediction fails.
std::vector<float> predict(const ModelHandle& model, const KindlingPrediction& prediction,
                           const KindlingBatch& batch);

Outcome try_predict(const ModelHandle& model, const KindlingPrediction& prediction,
                    const KindlingBatch& batch);

// The rules of routing, written as plainly as possible.
int32_t naive_child(const Tree& tree, int32_t node, const float* row);
std::vector<float> naive_leaves(const TestModel& model, const KindlingPrediction& prediction,
                                const TestTable& table);
std::vector<float> naive_margins(const TestModel& model, const KindlingPrediction& prediction,
                                 const TestTable& table);

}  // namespace kindling::testing
