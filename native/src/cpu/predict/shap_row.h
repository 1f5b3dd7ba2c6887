#pragma once

#include "common/buffer.h"
#include "common/instruction_set.h"
#include "cpu/predict/shap_packs.h"

namespace kindling {

// One thread's memory for explaining a row at a time with ShapPacks that fit.
class ShapRow {
 public:
  ShapRow(const Forest& forest, const ShapForest& shap, const ShapPacks& packs);

  // Adds one output's credits to the sums. Both arrays are by slot, and the sums have a spare one.
  void add_trees(TreeRange trees, int32_t output, const float* values, double* sums,
                 InstructionSet set);

 private:
  template <InstructionSet Set>
  class Passes;

  // A pack's edges at one Gauss point.
  struct Point {
    PackEdges totals;  // of the edges to leaves
    PackEdges slopes;
  };

  // Each has a float for each place of a bundle.
  struct Lines {
    float* tested_values() const { return data; }
    // The feature_bits of the features whose o is 0 above the split.
    float* lost_features() const { return data + size; }
    // The product above the split on the way down, and the total below it on the way up.
    float* carried(int32_t point) const { return data + (2 + point) * size; }

    float* data;
    int64_t size;
  };

  Lines lines() { return {lines_.data(), line_size_}; }

  void answer_sets(const ShapChunk& chunk);
  void start_roots(const ShapBundle& bundle, TreeRange trees);
  void add_credits(const ShapChunk& chunk, double* sums) const;

  const Forest& forest_;
  const ShapForest& shap_;
  const ShapPacks& packs_;
  int64_t line_size_;
  Buffer<float> values_;  // by slot, and then the answers of a chunk's sets
  Buffer<float> lines_;
  Buffer<Point> points_;  // by pack, and then by point
  Buffer<PackEdges> credits_;
};

}  // namespace kindling
