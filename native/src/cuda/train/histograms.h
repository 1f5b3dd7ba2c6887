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
  Histograms(const DeviceMatrix& matrix, int32_t outputs, int32_t capacity, Stream& stream);

  int32_t capacity() const { return capacity_; }
  int64_t buffer_size() const { return outputs_ * slots_; }
  GradientSum* buffer(int32_t index) const { return sums_.data() + index * buffer_size(); }

  // Fills the tasks' buffers with sums over all workers. `pairs` has a plane for each output.
  void fill(Span<const HistogramTask> tasks, RowPartition& partition, const GradientSum* pairs,
            Communicator& communicator);

  // Fails if `fill` may have left a collective stuck on the stream.
  void check_usable() const {
    if (nccl_) nccl_->check_usable();
  }

 private:
  Jobs<HistogramJob> send_jobs(Span<const HistogramTask> tasks, RowPartition& partition);
  void allreduce_with_nccl(Span<const HistogramTask> tasks, Communicator& communicator);
  void allreduce_on_host(Span<const HistogramTask> tasks, Communicator& communicator);

  const DeviceMatrix& matrix_;
  Stream& stream_;
  int32_t outputs_;
  int32_t capacity_;
  int64_t slots_;
  DeviceArray<GradientSum> sums_;
  PinnedArray<GradientSum> exchanged_;
  JobList<HistogramJob> jobs_;
  std::optional<NcclGroup> nccl_;  // last, so that it aborts before any memory is freed
};

}  // namespace kindling::cuda
