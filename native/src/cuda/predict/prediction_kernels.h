#pragma once

#include "cuda/runtime/sizes.h"
#include "cuda/runtime/stream.h"
#include "predict/forest.h"
#include "predict/shap_walk.h"

namespace kindling::cuda {

// Rows on the device, and the trees to take them through.
struct Chunk {
  ForestView forest;
  TreeRange trees;
  int32_t outputs;
  int32_t slots;
  int64_t rows;
  const float* values;        // row-major, with a value or NaN for each slot
  const float* base_margins;  // row-major
};

// What explaining needs besides.
struct Explanation {
  ShapView shap;
  int32_t level_count;
  int32_t point_count;
  const int32_t* features;  // of each slot
  int64_t feature_count;
  bool interactions;
};

// Each writes its kind of prediction in XGBoost's layout, to device memory.
void predict_margins(Stream& stream, const Chunk& chunk, float* margins);
void predict_leaves(Stream& stream, const Chunk& chunk, float* leaves);
void explain(Stream& stream, const Chunk& chunk, const Explanation& explanation, float* numbers);

}  // namespace kindling::cuda
