#pragma once

#include <optional>

#include "common/communicator.h"
#include "cuda/nccl/nccl_group.h"
#include "cuda/train/histogram_kernels.h"
#include "cuda/train/row_partition.h"

namespace kindling::cuda {

// The grower's numbered histogram buffers, on the device. Each has a plane for each output.
class Histograms {
 public:
  // The buffers are allocated once, so there are no more than twice what a tree could hold.
  static int32_t useful_capacity(const BackendShape& shape, int64_t slots);

  Histograms(const DeviceMatrix& matrix, int32_t outputs, int32_t capacity, Stream& stream);

  int32_t capacity() const { return capacity_; }
  int64_t buffer_size() const { return outputs_ * slots_; }
  GradientSum* buffer(int32_t index) const { return kept_.data() + index * buffer_size(); }

  // Fills the tasks' buffers with sums over all workers.
  void fill(Span<const HistogramTask> tasks, RowPartition& partition, const QuantisedRows& terms,
            Communicator& communicator);

 private:
  Jobs<HistogramJob> send_jobs(Span<const HistogramTask> tasks, RowPartition& partition);
  void allreduce_on_host(Span<int64_t> sums, Communicator& communicator);

  const DeviceMatrix& matrix_;
  Stream& stream_;
  int32_t outputs_;
  int32_t capacity_;
  int64_t slots_;
  DeviceArray<GradientSum> kept_;
  DeviceArray<GradientSum> staged_;
  bool staged_is_clear_ = false;
  PinnedArray<int64_t> exchanged_;
  std::optional<NcclGroup> nccl_;  // last, so that it aborts before any memory is freed
};

}  // namespace kindling::cuda
