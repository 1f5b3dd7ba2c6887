#include "cuda/train/histograms.h"

namespace kindling::cuda {
namespace {

// A child whose size the host has not seen yet is the lighter one, so half is a generous guess.
int64_t expected_count(const NodeRows& rows) {
  return rows.left_count == nullptr ? rows.within.count : divide_up(rows.within.count, 2);
}

}  // namespace

Histograms::Histograms(const DeviceMatrix& matrix, int32_t outputs, int32_t capacity,
                       Stream& stream)
    : matrix_(matrix),
      stream_(stream),
      outputs_(outputs),
      capacity_(capacity),
      slots_(matrix.layout().slot_count()),
      sums_(capacity * buffer_size()) {}

void Histograms::fill(Span<const HistogramTask> tasks, RowPartition& partition,
                      const GradientSum* pairs, Communicator& communicator) {
  Jobs<HistogramJob> jobs = send_jobs(tasks, partition);
  build_histograms(stream_, matrix_.view(), matrix_.layout(), jobs, pairs, sums_.data());
  if (communicator.size() > 1 && !communicator.nccl_library().empty()) {
    allreduce_with_nccl(tasks, communicator);
  } else if (communicator.size() > 1) {
    allreduce_on_host(tasks, communicator);
    jobs = send_jobs(tasks, partition);  // its wait took back the scratch memory
  }
  const auto has_sibling = [](const HistogramTask& task) { return task.has_sibling; };
  if (std::any_of(tasks.begin(), tasks.end(), has_sibling)) {
    subtract_histograms(stream_, matrix_.layout(), jobs, sums_.data());
  }
}

Jobs<HistogramJob> Histograms::send_jobs(Span<const HistogramTask> tasks, RowPartition& partition) {
  int64_t level_rows = 0;
  for (const HistogramTask& task : tasks) {
    level_rows += outputs_ * expected_count(partition.rows_of(task.built.node));
  }
  for (const HistogramTask& task : tasks) {
    const NodeRows rows = partition.rows_of(task.built.node);
    const int32_t tiles =
        histogram_tiles(stream_.device(), matrix_.layout(), expected_count(rows), level_rows);
    for (int64_t output = 0; output < outputs_; ++output) {
      const int64_t built = task.built.buffer * buffer_size() + output * slots_;
      const int64_t parent =
          task.has_sibling ? task.sibling.buffer * buffer_size() + output * slots_ : -1;
      jobs_.add({rows, output * matrix_.rows(), built, parent, tiles, 0}, tiles);
    }
  }
  return jobs_.send(stream_);
}

void Histograms::allreduce_with_nccl(Span<const HistogramTask> tasks, Communicator& communicator) {
  if (!nccl_) nccl_.emplace(communicator, stream_);
  std::vector<Span<int64_t>> built;
  for (const HistogramTask& task : tasks) {
    built.push_back(as_integers(buffer(task.built.buffer), buffer_size()));
  }
  nccl_->allreduce(built);
}

// A Communicator works on host memory, so a level's sums go there and back.
void Histograms::allreduce_on_host(Span<const HistogramTask> tasks, Communicator& communicator) {
  const int64_t size = buffer_size();
  exchanged_.reserve(tasks.size() * size);
  for (int64_t index = 0; index < tasks.size(); ++index) {
    stream_.download(buffer(tasks[index].built.buffer), size, exchanged_.data() + index * size);
  }
  stream_.wait();
  communicator.allreduce({reinterpret_cast<int64_t*>(exchanged_.data()), 2 * tasks.size() * size},
                         Reduction::sum);
  for (int64_t index = 0; index < tasks.size(); ++index) {
    stream_.upload(exchanged_.data() + index * size, size, buffer(tasks[index].built.buffer));
  }
}

}  // namespace kindling::cuda
