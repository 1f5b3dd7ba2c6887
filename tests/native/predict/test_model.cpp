#include "predict/test_model.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace kindling::testing {
namespace {

constexpr float marker = -999;

void throw_on_failure(KindlingStatus status) {
  if (status != KINDLING_STATUS_OK) throw std::runtime_error(outcome_of(status).message);
}

KindlingStatus predict_into(std::vector<float>& output, const ModelHandle& model,
                            const KindlingPrediction& prediction, const KindlingBatch& batch) {
  int64_t width = 0;
  const KindlingStatus status = kindling_model_prediction_width(model.get(), &prediction, &width);
  if (status != KINDLING_STATUS_OK) return status;
  output.assign(batch.row_count * width, NAN);
  return kindling_model_predict(model.get(), &prediction, &batch, output.data(), size_of(output));
}

int32_t naive_leaf(const Tree& tree, const float* row) {
  int32_t node = 0;
  while (!tree.is_leaf(node)) node = naive_child(tree, node, row);
  return node;
}

Span<const Tree> trees_of(const TestModel& model, const KindlingPrediction& prediction) {
  return Span<const Tree>(model.trees).subspan(prediction.first_tree, prediction.tree_count);
}

}  // namespace

Outcome outcome_of(KindlingStatus status) {
  if (status == KINDLING_STATUS_OK) return {};
  KindlingError error{};
  kindling_last_error(&error);
  return {status, error.message, error.row, error.column};
}

std::vector<KindlingTree> TestModel::views() const {
  std::vector<KindlingTree> result(trees.size());
  std::transform(trees.begin(), trees.end(), result.begin(),
                 [](const Tree& tree) { return tree.view(); });
  return result;
}

KindlingModelDescription TestModel::describe(const std::vector<KindlingTree>& views) const {
  KindlingModelDescription description{};
  description.feature_count = feature_count;
  description.objective.kind = objective;
  description.objective.output_count = output_count;
  description.objective.scale_positive_weight = 1;
  description.base_scores = base_scores.data();
  description.tree_count = size_of(views);
  description.trees = views.data();
  description.linear_weights = linear_weights.empty() ? nullptr : linear_weights.data();
  return description;
}

ModelHandle TestModel::create(KindlingInstructionSet set) const {
  const std::vector<KindlingTree> tree_views = views();
  KindlingModelDescription description = describe(tree_views);
  description.instruction_set = set;
  KindlingModel* model = nullptr;
  throw_on_failure(kindling_model_create(&description, &model));
  return {model, kindling_model_free};
}

KindlingPrediction TestModel::prediction(KindlingPredictionKind kind) const {
  return {kind, 1, 0, size_of(trees), nullptr, 0, {}};
}

TestTable::TestTable(int64_t rows, int64_t columns, std::vector<float> values)
    : rows_(rows), columns_(columns), values_(std::move(values)) {
  for (const float value : values_) marked_.push_back(std::isnan(value) ? marker : value);
  for (int64_t row = 0; row < rows; ++row) {
    for (auto column = static_cast<int32_t>(columns - 1); column >= 0; --column) {
      if (std::isnan((*this)[row][column])) continue;
      indices_.push_back(column);
      entries_.push_back((*this)[row][column]);
    }
    offsets_.push_back(size_of(entries_));
  }
  for (int64_t column = 0; column < columns; ++column) {
    views_.push_back(
        {KINDLING_VALUE_TYPE_FLOAT32, values_.data(), nullptr, column, columns, nullptr, 0});
  }
}

KindlingBatch TestTable::dense() const {
  return {
      KINDLING_LAYOUT_DENSE, rows_, columns_, NAN, values_.data(), nullptr, nullptr, 0, nullptr};
}

KindlingBatch TestTable::sparse() const {
  return {KINDLING_LAYOUT_SPARSE, rows_,           columns_,          NAN,    entries_.data(),
          offsets_.data(),        indices_.data(), size_of(entries_), nullptr};
}

std::vector<KindlingBatch> TestTable::layouts() const {
  KindlingBatch marked = dense();
  marked.missing = marker;
  marked.values = marked_.data();
  KindlingBatch columns = dense();
  columns.layout = KINDLING_LAYOUT_COLUMNS;
  columns.values = nullptr;
  columns.columns = views_.data();
  return {dense(), marked, sparse(), columns};
}

std::vector<float> predict(const ModelHandle& model, const KindlingPrediction& prediction,
                           const KindlingBatch& batch) {
  std::vector<float> output;
  throw_on_failure(predict_into(output, model, prediction, batch));
  return output;
}

Outcome try_predict(const ModelHandle& model, const KindlingPrediction& prediction,
                    const KindlingBatch& batch) {
  std::vector<float> output;
  return outcome_of(predict_into(output, model, prediction, batch));
}

int32_t naive_child(const Tree& tree, int32_t node, const float* row) {
  const float value = row[tree.features[node]];
  bool left = true;
  if (std::isnan(value)) {
    left = tree.default_left[node] != 0;
  } else if (tree.categorical[node] == 0) {
    left = value < tree.thresholds[node];
  } else if (value >= 0 && value < 16'777'216.0F) {
    const Span<const int32_t> codes = tree.categories_of(node);
    left = !std::binary_search(codes.begin(), codes.end(), static_cast<int32_t>(value));
  }
  return left ? tree.left_children[node] : tree.right_children[node];
}

std::vector<float> naive_leaves(const TestModel& model, const KindlingPrediction& prediction,
                                const TestTable& table) {
  std::vector<float> leaves;
  for (int64_t row = 0; row < table.rows(); ++row) {
    for (const Tree& tree : trees_of(model, prediction)) {
      leaves.push_back(static_cast<float>(naive_leaf(tree, table[row])));
    }
  }
  return leaves;
}

std::vector<float> naive_margins(const TestModel& model, const KindlingPrediction& prediction,
                                 const TestTable& table) {
  const int32_t outputs = model.output_count;
  std::vector<float> margins(table.rows() * outputs);
  for (int64_t index = 0; index < size_of(margins); ++index) {
    margins[index] = prediction.base_margins != nullptr ? prediction.base_margins[index]
                                                        : model.base_scores[index % outputs];
  }
  for (int64_t row = 0; row < table.rows(); ++row) {
    for (const Tree& tree : trees_of(model, prediction)) {
      const float* leaf = &tree.leaf_values[naive_leaf(tree, table[row]) * tree.leaf_size];
      for (int32_t index = 0; index < tree.leaf_size; ++index) {
        margins[row * outputs + tree.output + index] += tree.weight * leaf[index];
      }
    }
  }
  return margins;
}

}  // namespace kindling::testing
