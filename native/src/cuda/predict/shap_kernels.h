// The host adds a row's credits to its sums as it walks the trees, in one fixed order. To walk
// trees side by side and still get those bits, the device first writes every credit down. Each sum
// then takes its own, in that order.
#pragma once

#include "cuda/forest/walk_kernels.h"
#include "predict/shap_walk.h"

namespace kindling::cuda {

// One output of one tree. Its credits are numbered from first_credit.
struct ShapPart {
  int64_t tree;
  int32_t component;
  int64_t first_credit;
};

// A model's tables, for one kind of explanation.
struct ShapModel {
  DeviceForestView trees;
  ShapView shap;
  int32_t level_count;
  int32_t point_count;
  int64_t feature_count;
  bool interactions;
  int64_t sums_per_output;  // one for each slot, and then one for each pair of slots
  const ShapPart* parts;
  const int64_t* first_listed;  // for each sum of each output, and the end
  const int64_t* listed;        // each sum's credits, ascending
};

// The arrays of one chunk. In each, a number's rows lie side by side.
struct ShapRows {
  int64_t count;
  float* values;  // for each team of 32 rows, and each slot
  float* credits;
  double* sums;
};

// Consecutive parts, and their credits.
struct ShapPass {
  int64_t first_part;
  int64_t part_count;
  int64_t first_credit;
  int64_t end_credit;
};

// Gives ShapRows::values, in scratch memory.
float* lay_out_values(Stream& stream, const ShapModel& model, const RowsView& rows);

// Gives the scratch memory that add_credits needs for so many walks at most, or null.
std::byte* reserve_paths(Stream& stream, const ShapModel& model, int64_t walks);

void add_credits(Stream& stream, const ShapModel& model, const ShapRows& rows, const ShapPass& pass,
                 std::byte* paths);

// To memory that holds zeros, in XGBoost's layout. `means` has those of the trees for each output.
void write_explanations(Stream& stream, const ShapModel& model, const ShapRows& rows,
                        RowOutputs base_margins, const double* means, float* numbers);

}  // namespace kindling::cuda
