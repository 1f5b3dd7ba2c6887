#pragma once

#include <vector>

#include "cpu/train/row_partition.h"
#include "cpu/train/sections.h"

namespace kindling {

// Shares the work of a batch of nodes among the threads.
//
// As a rule one thread sums, subtracts and searches a task's section while it is in cache. Where
// that would keep the others waiting, the work is shared in two steps: chunks of the rows are
// summed apart, and then ranges of the features are merged and searched. With other workers all of
// it takes two steps, and the exchange comes between them.
class LevelPlan {
 public:
  struct Item {
    int32_t task;
    int32_t section;
  };

  struct Chunk {
    Item item;
    SampledRows rows;
    int32_t shared;  // indexes shared_items, or is -1 if the chunk is all of the item's work
  };

  LevelPlan(const std::vector<Section>& sections, const RowPartition& partition,
            const Context& context)
      : sections_(sections), partition_(partition), context_(context) {}

  void make(Span<const HistogramTask> tasks);

  // Section by section, so that a thread tends to keep the same histograms in its cache.
  const std::vector<Chunk>& chunks() const { return chunks_; }
  const std::vector<Item>& shared_items() const { return shared_; }

  int64_t built_rows(int32_t task) const { return rows_[task].built; }
  int64_t sibling_rows(int32_t task) const { return rows_[task].sibling; }

 private:
  struct TaskRows {
    int64_t built;
    int64_t sibling;
  };

  void add_item(Item item, int32_t node, double share, bool has_idle_threads);

  const std::vector<Section>& sections_;
  const RowPartition& partition_;
  const Context& context_;
  std::vector<TaskRows> rows_;
  std::vector<int32_t> order_;  // of the tasks
  std::vector<Chunk> chunks_;
  std::vector<Item> shared_;
};

}  // namespace kindling
