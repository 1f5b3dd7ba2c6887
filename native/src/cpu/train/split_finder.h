#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "cpu/train/histogram_builder.h"
#include "cpu/train/histogram_exchange.h"
#include "tree/split_search.h"

namespace kindling {

// Backend::find_splits on the CPU: shares the work of a level's nodes among the threads.
//
// A small node is one task that builds, subtracts and searches while the histogram is in cache. A
// large one is cut into chunks of rows, which each thread sums into a histogram of its own, and is
// then merged and searched in runs of features. The threads never write to the same sums.
//
// With other workers, each owns a run of the features, and holds the sums and searches only those.
class SplitFinder {
 public:
  SplitFinder(const BinnedMatrix& matrix, const RowPartition& partition,
              const TreeGradients& gradients, int32_t outputs, const Context& context);

  int64_t histogram_size() const { return int64_t{outputs_} * matrix_.slot_count(); }

  void find(Span<const HistogramTask> tasks, const SplitRules& rules);

 private:
  struct ThreadState {
    HistogramBuilder builder;
    SplitSearch search;
  };

  // Some rows of a task's node. `shared` indexes shared_, or is -1 if the chunk does the whole
  // task.
  struct Chunk {
    int64_t task;
    SampledRows rows;
    int64_t shared;
  };

  // A task that takes two steps. The first thread to reach it sums into the node's own buffer.
  struct SharedTask {
    int64_t task;
    std::vector<std::pair<int32_t, GradientSum*>> parts;  // by thread
  };

  GradientSum* buffer(int32_t index) { return buffers_[index].data(); }
  ThreadState& state_of(int32_t thread);

  void plan(Span<const HistogramTask> tasks);
  void run_chunk(const Chunk& chunk, SampledRows next, const HistogramTask& task, int32_t thread);
  std::pair<GradientSum*, Write> part_for(SharedTask& shared, const HistogramTask& task,
                                          int32_t thread);
  void finish_shared(Span<const HistogramTask> tasks);
  void sum_over_workers(Span<const HistogramTask> tasks);
  void merge(const SharedTask& shared, int32_t first_feature, int32_t end_feature);
  void search(const HistogramTask& task, int32_t first_feature, int32_t end_feature, int32_t thread,
              Split& built, Split& sibling);

  // Calls combine(sums, other sums) over some features' slots, for every output.
  template <typename Combine>
  void combine_slots(GradientSum* into, const GradientSum* from, int32_t first_feature,
                     int32_t end_feature, const Combine& combine) const;

  const BinnedMatrix& matrix_;
  const Cuts& cuts_;
  const RowPartition& partition_;
  const TreeGradients& gradients_;
  int32_t outputs_;
  const Context& context_;
  std::vector<int32_t> owned_starts_;  // features, by worker
  HistogramExchange exchange_;
  const SplitRules* rules_ = nullptr;

  std::vector<int32_t> run_starts_;  // the owned features, in runs of about equal slots
  std::vector<std::unique_ptr<ThreadState>> thread_states_;
  std::vector<Buffer<GradientSum>> buffers_;
  std::vector<Chunk> chunks_;
  std::vector<SharedTask> shared_;
  std::vector<Split> run_bests_;

  std::mutex spares_mutex_;
  std::vector<Buffer<GradientSum>> spares_;
  size_t spares_in_use_ = 0;
};

}  // namespace kindling
