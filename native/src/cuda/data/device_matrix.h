#pragma once

#include "common/executor.h"
#include "cuda/data/layout.h"
#include "cuda/runtime/stream.h"
#include "data/source.h"

namespace kindling::cuda {

// This worker's features as codes, in device memory. Values cross to the device a chunk at a time,
// so they never have to fit there.
class DeviceMatrix {
 public:
  static constexpr int64_t default_chunk_values = int64_t{1} << 22;

  DeviceMatrix(const Source& source, const Cuts& cuts, Stream& stream, Executor& executor,
               int64_t chunk_values = default_chunk_values);

  const Layout& layout() const { return layout_; }
  int64_t rows() const { return rows_; }
  MatrixView view() const;

 private:
  void fill_panels(const Source& source, StreamPair& streams, Executor& executor,
                   int64_t chunk_values);
  void fill_sparse_rows(const Source& source, StreamPair& streams, Executor& executor,
                        int64_t chunk_values);

  Layout layout_;
  int64_t rows_;
  DeviceArray<FeatureBins> features_;
  DeviceArray<FeatureGroup> groups_;
  DeviceArray<float> cuts_;
  DeviceArray<uint32_t> words_;
  DeviceArray<int64_t> row_offsets_;
  DeviceArray<int32_t> slots_;
};

}  // namespace kindling::cuda
