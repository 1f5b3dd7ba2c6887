#include "predict/predictor.h"

#include <cmath>

#include "common/error.h"

namespace kindling {

int64_t prediction_width(const Model& model, const KindlingPrediction& prediction) {
  const int64_t trees = size_of(model.trees());
  require(prediction.first_tree >= 0 && prediction.tree_count >= 0 &&
              prediction.tree_count <= trees - prediction.first_tree,
          "The prediction asks for ", prediction.tree_count, " trees from tree ",
          prediction.first_tree, ", but the model has ", trees, ".");
  const int64_t outputs = model.output_count();
  const int64_t terms = model.feature_count() + 1;
  switch (prediction.kind) {
    case KINDLING_PREDICTION_KIND_VALUE:
      return model.objective().value_count();
    case KINDLING_PREDICTION_KIND_MARGIN:
      return outputs;
    case KINDLING_PREDICTION_KIND_LEAF:
      if (model.is_linear()) fail(KINDLING_STATUS_UNSUPPORTED, "A linear model has no leaves.");
      return prediction.tree_count;
    case KINDLING_PREDICTION_KIND_CONTRIBUTIONS:
      return outputs * terms;
    case KINDLING_PREDICTION_KIND_INTERACTIONS:
      require(outputs * terms <= INT64_MAX / terms, "The interactions of ", model.feature_count(),
              " features for ", outputs, " outputs are too many to count.");
      return outputs * terms * terms;
  }
  fail(KINDLING_STATUS_INVALID_ARGUMENT, "There is no prediction kind ", prediction.kind, ".");
}

Request::Request(const Model& model, const KindlingPrediction& prediction,
                 const KindlingBatch& view, float* output, int64_t output_capacity)
    : kind_(prediction.kind),
      threads_(prediction.threads),
      width_(prediction_width(model, prediction)),
      trees_{prediction.first_tree, prediction.first_tree + prediction.tree_count},
      batch_(view, model.feature_count(), prediction.first_row),
      output_(output),
      base_margins_(model.base_margins().data()) {
  require(threads_ >= 1, "The thread count is ", threads_, ", but it must be at least 1.");
  const int64_t rows = batch_.rows();
  if (rows > 0 && width_ > 0) {
    // One row is spared the division.
    require(rows == 1 ? width_ <= output_capacity : width_ <= output_capacity / rows,
            "The output has room for ", output_capacity, " numbers, but ", rows, " rows of ",
            width_, " are needed.");
    require(output != nullptr, "The output is null.");
  }
  if (prediction.base_margins == nullptr) return;
  base_margins_ = prediction.base_margins;
  base_stride_ = model.output_count();
  for (int64_t row = 0; row < rows; ++row) {
    for (const float margin : Span<const float>(base_margins(row), base_stride_)) {
      if (std::isfinite(margin)) continue;
      fail_at(batch_.first_row() + row, -1, "The base margin is ", margin,
              ", but it must be finite.");
    }
  }
}

}  // namespace kindling
