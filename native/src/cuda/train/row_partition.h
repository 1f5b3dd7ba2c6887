#pragma once

#include "cuda/data/device_matrix.h"
#include "cuda/train/partition_kernels.h"
#include "tree/backend.h"

namespace kindling::cuda {

// Which rows are in each node of the growing tree. A node owns a range of one of two arrays, and
// its children share that range of the other, so nodes of any depths can be split together.
class RowPartition {
 public:
  RowPartition(const DeviceMatrix& matrix, Stream& stream);

  // Puts every row in node 0.
  void reset();

  // Does not wait for the device. The children's sizes come back with the stream's next wait.
  void split(Span<const NodeSplit> splits);

  NodeRows rows_of(int32_t node);

  // As Backend::finish_tree. The margins are on the device.
  void add_leaves(const Leaves& leaves, Span<const float> leaf_values, Planes<float> margins);

 private:
  void receive_counts();

  // Appends a categorical split's bits to `sets`.
  Route route_of(const Split& split, std::vector<uint32_t>& sets) const;

  const DeviceMatrix& matrix_;
  Stream& stream_;
  std::array<DeviceArray<uint32_t>, 2> ids_;
  std::vector<NodeRows> nodes_;

  PinnedArray<SideCounts> received_counts_;
  std::vector<int32_t> uncounted_;  // the left child of each of those
  int64_t counted_by_wait_ = 0;
};

}  // namespace kindling::cuda
