#pragma once

#include "cuda/data/device_matrix.h"
#include "cuda/primitives/job_list.h"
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
  Route route_of(const Split& split);
  const uint32_t* send_sets();

  const DeviceMatrix& matrix_;
  Stream& stream_;
  DeviceArray<uint32_t> ids_;  // the two arrays, end to end
  std::vector<NodeRows> nodes_;

  DeviceArray<uint32_t> left_counts_;
  PinnedArray<uint32_t> received_counts_;
  std::vector<int32_t> uncounted_;  // the left child of each of those
  int64_t counted_by_wait_ = 0;

  JobList<PartitionJob> partition_jobs_;
  JobList<LeafJob> leaf_jobs_;
  std::vector<uint32_t> sets_;
};

}  // namespace kindling::cuda
