#pragma once

#include <algorithm>

#include "math/scalar.h"
#include "predict/predictor.h"

namespace kindling {

// One row of a linear model's prediction. A margin is bias + base margin, to which the present
// features add value * weight in ascending order. Those terms are the contributions, and as no
// features interact, they are the diagonal of the interactions too.
class LinearRow {
 public:
  // `output` has room for the margins, contributions or interactions that the request asks for.
  LinearRow(const Model& model, const Request& request, int64_t row, float* output)
      : model_(model), output_(output) {
    if (request.explains()) {
      const bool square = request.kind() == KINDLING_PREDICTION_KIND_INTERACTIONS;
      feature_stride_ = square ? model.feature_count() + 2 : 1;
      output_stride_ = request.width() / model.output_count();
      std::fill_n(output, request.width(), 0.0F);
    }
    const float* biases = model.linear_weights(model.feature_count());
    for (int32_t index = 0; index < model.output_count(); ++index) {
      term(model.feature_count(), index) = biases[index] + request.base_margins(row)[index];
    }
  }

  void add(int64_t feature, float value) {
    const float* weights = model_.linear_weights(feature);
    for (int32_t index = 0; index < model_.output_count(); ++index) {
      term(feature, index) += value * weights[index];
    }
  }

  // Only a margin, which is a sum of terms, can have overflowed both ways.
  void finish() {
    for (int32_t index = 0; index < model_.output_count(); ++index) {
      float& margin = term(model_.feature_count(), index);
      margin = math::canonical(margin);
    }
  }

 private:
  float& term(int64_t feature, int32_t index) {
    return output_[index * output_stride_ + feature * feature_stride_];
  }

  const Model& model_;
  float* output_;
  int64_t feature_stride_ = 0;  // for margins, all terms fall on one place
  int64_t output_stride_ = 1;
};

}  // namespace kindling
