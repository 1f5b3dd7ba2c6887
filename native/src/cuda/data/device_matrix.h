#pragma once

#include "cuda/data/layout.h"

namespace kindling::cuda {

// This worker's features as codes, in device memory. It never changes, so any stream may read it.
class DeviceMatrix {
 public:
  // The stream is that of the feed's conveyor.
  DeviceMatrix(Layout layout, const Cuts& cuts, const RowFeed& feed, Stream& stream);

  const Layout& layout() const { return layout_; }
  int64_t rows() const { return layout_.rows; }
  MatrixView view() const {
    return {features_.data(), groups_.data(),      members_.data(),
            codes_.data(),    row_offsets_.data(), slots_.data()};
  }

 private:
  Layout layout_;
  DeviceArray<FeatureBins> features_;
  DeviceArray<FeatureGroup> groups_;
  DeviceArray<int32_t> members_;
  DeviceArray<uint8_t> codes_;
  DeviceArray<int64_t> row_offsets_;
  DeviceArray<int32_t> slots_;
};

}  // namespace kindling::cuda
