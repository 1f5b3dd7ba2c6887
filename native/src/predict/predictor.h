#pragma once

#include "data/batch.h"
#include "predict/forest.h"
#include "predict/model.h"

namespace kindling {

// The numbers that a prediction writes for each row. Fails if the model cannot make it.
int64_t prediction_width(const Model& model, const KindlingPrediction& prediction);

// A prediction whose arguments are checked. The batch checks its values as they are read.
class Request {
 public:
  Request(const Model& model, const KindlingPrediction& prediction, const KindlingBatch& view,
          float* output, int64_t output_capacity);

  KindlingPredictionKind kind() const { return kind_; }
  bool explains() const {
    return kind_ == KINDLING_PREDICTION_KIND_CONTRIBUTIONS ||
           kind_ == KINDLING_PREDICTION_KIND_INTERACTIONS;
  }
  int32_t threads() const { return threads_; }
  TreeRange trees() const { return trees_; }
  const Batch& batch() const { return batch_; }
  int64_t width() const { return width_; }
  float* output(int64_t row) const { return output_ + row * width_; }

  // What the row's margins start from: the caller's, or else the model's.
  const float* base_margins(int64_t row) const { return base_margins_ + row * base_stride_; }
  int64_t base_margin_stride() const { return base_stride_; }

 private:
  KindlingPredictionKind kind_;
  int32_t threads_;
  int64_t width_;
  TreeRange trees_;
  Batch batch_;
  float* output_;
  const float* base_margins_;
  int64_t base_stride_ = 0;
};

// A model compiled for a device. Any thread may use it. All predictors give the same bits:
//   - a margin is its base, to which the trees add weight * leaf in float32, in the model's order;
//   - contributions and interactions follow shap_walk.h, and linear models linear.h.
class Predictor {
 public:
  virtual ~Predictor() = default;

  virtual void predict(const Request& request) const = 0;
};

}  // namespace kindling
