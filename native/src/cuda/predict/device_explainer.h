#pragma once

#include "cuda/forest/device_forest.h"
#include "cuda/predict/shap_kernels.h"
#include "predict/shap_forest.h"

namespace kindling::cuda {

struct DeviceShapForest {
  DeviceShapForest(const Forest& forest, const std::vector<Tree>& trees, Stream* stream)
      : host(forest, trees), view(copies.view_of(*stream, host)) {}

  ShapForest host;
  DeviceCopies copies;
  ShapView view;
};

// A model's contributions, or its interactions, on the device. Any thread may use it.
class DeviceExplainer {
 public:
  // Of one pass over some trees, for all the rows of a chunk, if memory abounds. Tests lower it.
  static inline int64_t most_credits = int64_t{1} << 26;

  // It borrows the forests.
  DeviceExplainer(const Forest& forest, const DeviceForest& trees, const DeviceShapForest& shap,
                  bool interactions, Stream* stream);

  // As many as keep the credits of the largest tree within the scratch memory.
  int64_t most_chunk_rows() const;

  // Writes to device memory, in XGBoost's layout.
  void explain(Stream& stream, TreeRange trees, const RowsView& rows, RowOutputs base_margins,
               float* numbers) const;

 private:
  // Gives the sum that each credit goes to, in their order.
  std::vector<int64_t> list_parts();
  std::vector<ShapPass> plan_passes(TreeRange trees, int64_t rows) const;

  const Forest& forest_;
  const ShapForest& shap_;
  int64_t pass_credits_;
  ShapModel model_;
  std::vector<ShapPart> parts_;  // and one more, for the end of the credits
  int64_t most_part_credits_ = 1;
  DeviceCopies copies_;
};

}  // namespace kindling::cuda
