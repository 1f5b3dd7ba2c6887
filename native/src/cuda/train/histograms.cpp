#include "cuda/train/histograms.h"

#include <cmath>

#include "cuda/primitives/job_list.h"
#include "tree/histogram_buffers.h"

namespace kindling::cuda {
namespace {

// The host may not have seen a child's size yet, but its share of the hessian is a fair guess.
int64_t expected_rows(const NodeRows& rows, const HistogramTask& task) {
  if (rows.counts == nullptr || !task.has_sibling) return rows.within.count;
  const double own = std::abs(to_double(task.built.totals[0].hessian)) + 1;
  const double other = std::abs(to_double(task.sibling.totals[0].hessian)) + 1;
  return static_cast<int64_t>(std::ceil(rows.within.count * own / (own + other)));
}

}  // namespace

int32_t Histograms::useful_capacity(const BackendShape& shape, int64_t slots) {
  const int32_t affordable = affordable_histograms(shape.leaf_size * slots);
  return static_cast<int32_t>(std::clamp<int64_t>(2 * shape.max_leaves, 4, affordable));
}

Histograms::Histograms(const DeviceMatrix& matrix, int32_t outputs, int32_t capacity,
                       Stream& stream)
    : matrix_(matrix),
      stream_(stream),
      outputs_(outputs),
      capacity_(capacity),
      slots_(matrix.layout().slot_count),
      kept_(capacity * buffer_size()),
      staged_(kept_.size()) {}

void Histograms::fill(Span<const HistogramTask> tasks, RowPartition& partition,
                      const QuantisedRows& terms, Communicator& communicator) {
  // After a failure it may hold part of a level.
  if (!std::exchange(staged_is_clear_, false))
    stream_.fill_bytes(staged_.data(), staged_.size(), 0);
  Jobs<HistogramJob> jobs = send_jobs(tasks, partition);
  build_histograms(stream_, matrix_, jobs, terms, staged_.data());
  const Span<int64_t> sums = as_integers(staged_.data(), tasks.size() * buffer_size());
  if (communicator.size() > 1 && !communicator.nccl_library().empty()) {
    if (!nccl_) nccl_.emplace(communicator, stream_);
    nccl_->allreduce(sums);
  } else if (communicator.size() > 1) {
    allreduce_on_host(sums, communicator);
    jobs = send_jobs(tasks, partition);  // its wait took back the scratch memory
  }
  settle_histograms(stream_, matrix_.layout().slot_count, jobs, staged_.data(), kept_.data());
  staged_is_clear_ = true;
}

Jobs<HistogramJob> Histograms::send_jobs(Span<const HistogramTask> tasks, RowPartition& partition) {
  int64_t level_rows = 0;
  for (const HistogramTask& task : tasks) {
    level_rows += outputs_ * expected_rows(partition.rows_of(task.built.node), task);
  }
  JobList<HistogramJob> list;
  for (const HistogramTask& task : tasks) {
    const NodeRows rows = partition.rows_of(task.built.node);
    const int32_t tiles =
        histogram_tiles(stream_.device(), matrix_.layout(), expected_rows(rows, task), level_rows);
    for (int32_t output = 0; output < outputs_; ++output) {
      const int64_t built = task.built.buffer * buffer_size() + output * slots_;
      const int64_t parent =
          task.has_sibling ? task.sibling.buffer * buffer_size() + output * slots_ : -1;
      list.add({rows, output, tiles, built, parent, 0}, tiles);
    }
  }
  return std::get<0>(list.send(stream_));
}

// A Communicator works on host memory, so a level's sums go there and back.
void Histograms::allreduce_on_host(Span<int64_t> sums, Communicator& communicator) {
  exchanged_.reserve(sums.size());
  stream_.download(sums.data(), sums.size(), exchanged_.data());
  stream_.wait();
  communicator.allreduce({exchanged_.data(), sums.size()}, Reduction::sum);
  stream_.upload(exchanged_.data(), sums.size(), sums.data());
}

}  // namespace kindling::cuda
