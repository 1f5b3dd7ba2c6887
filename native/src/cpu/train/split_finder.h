#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "cpu/train/histogram_exchange.h"
#include "cpu/train/level_plan.h"
#include "cpu/train/section_worker.h"

namespace kindling {

// TreeBackend::find_splits on the CPU. It holds the histograms, and runs a LevelPlan. The threads
// never write to the same sums.
//
// With other workers, each owns a range of the features, and holds the sums and searches only
// those.
class SplitFinder {
 public:
  SplitFinder(const BinnedMatrix& matrix, const HistogramLayout& layout,
              const RowPartition& partition, const TreeGradients& gradients,
              const Context& context);

  int64_t histogram_size() const { return int64_t{layout_.outputs()} * matrix_.slot_count(); }

  void find(Span<const HistogramTask> tasks, const SplitRules& rules);

 private:
  using Range = HistogramLayout::Range;

  // The sums of a shared item's chunks, by thread. The first are in the node's own buffer.
  using Parts = std::vector<std::pair<int32_t, HistogramPart>>;

  HistogramPart buffer(int32_t index);
  SectionTask section_task(int32_t task);
  SectionWorker& worker(int64_t index);
  SectionWorker& worker_for(LevelPlan::Item item, int32_t thread);

  void allocate_buffers();
  void run_chunk(int64_t index, int32_t thread);
  std::pair<HistogramPart, Write> part_for(const LevelPlan::Chunk& chunk, int32_t thread);
  void finish_shared_items();
  void merge(int64_t shared, Range places);
  void sum_over_workers();
  void collect_splits();

  const BinnedMatrix& matrix_;
  const HistogramLayout& layout_;
  const RowPartition& partition_;
  const TreeGradients& gradients_;
  const Context& context_;
  std::vector<Section> sections_;
  std::vector<Range> owned_;                  // by worker
  std::vector<std::vector<Range>> searched_;  // each section's owned places, divided for threads
  int64_t fewest_heavy_rows_ = INT64_MAX;     // in any section
  HistogramExchange exchange_;
  LevelPlan plan_;
  std::vector<std::unique_ptr<SectionWorker>> workers_;  // by thread, and then as below
  std::vector<int64_t> first_task_workers_;  // by section, or -1 if it uses the threads'
  std::vector<Buffer<GradientSum>> buffers_;

  int64_t batch_ = 0;
  Span<const HistogramTask> tasks_;
  const SplitRules* rules_ = nullptr;
  std::vector<Parts> parts_;
  std::vector<std::pair<int64_t, Range>> second_steps_;

  std::mutex spares_mutex_;
  std::vector<Buffer<GradientSum>> spares_;
  size_t spares_in_use_ = 0;
};

}  // namespace kindling
