#pragma once

#include <vector>

#include "cpu/train/histogram_builder.h"
#include "tree/split_search.h"

namespace kindling {

// A task as one section sees it.
struct SectionTask {
  const HistogramTask& task;
  int32_t index;  // among the batch's
  int64_t built_rows;
  int64_t sibling_rows;
  HistogramPart built;  // the two buffers, which are null if no section needs them
  HistogramPart sibling;
};

// What one thread does with the sections of a batch of nodes. It keeps the best split that it has
// found for each node, so each search starts with a gain to beat.
class alignas(64) SectionWorker {
 public:
  SectionWorker(const BinnedMatrix& matrix, const HistogramLayout& layout,
                const RowPartition& partition, const TreeGradients& gradients, InstructionSet set);

  // Forgets the splits, unless this is the batch that it is working on.
  void join_batch(int64_t batch, int64_t task_count, const SplitRules& rules);
  bool has_joined(int64_t batch) const { return batch == batch_; }

  HistogramBuilder& builder() { return builder_; }

  // Sums, subtracts and searches. `next` is as for HistogramBuilder::sum.
  void do_all(const SectionTask& work, const Section& section, SampledRows next);

  // Subtracts and searches, given the sums of the built node's bins.
  void finish(const SectionTask& work, HistogramLayout::Range places, HistogramPart built);

  const Split& best_of_built(int64_t task) const { return bests_[2 * task]; }
  const Split& best_of_sibling(int64_t task) const { return bests_[2 * task + 1]; }

 private:
  HistogramPart scratch_for(const Section& section);
  void search_from_rows(const SplitQuery& query, const Section& section, Split& best);
  void do_sparsely(const SectionTask& work, const Section& section);

  const HistogramLayout& layout_;
  const RowPartition& partition_;
  InstructionSet set_;
  HistogramBuilder builder_;
  SplitSearch search_;
  Buffer<GradientSum> scratch_;  // for sums that are not kept
  int64_t batch_ = -1;
  const SplitRules* rules_ = nullptr;
  std::vector<Split> bests_;
};

// into = combine(first, second), over the slots of some places, for every output.
template <typename Combine>
void combine_slots(const HistogramLayout& layout, HistogramLayout::Range places, InstructionSet set,
                   HistogramPart first, HistogramPart second, HistogramPart into, Combine combine) {
  const int32_t slot = layout[places.first].first_slot;
  const int64_t count = 2 * int64_t{layout.slot_count(places)};
  const auto integers = [&](HistogramPart part, int32_t output) {
    return as_integers(part.at(output, slot), 0).data();
  };
  for (int32_t output = 0; output < layout.outputs(); ++output) {
    run_vectorised(set, [=, firsts = integers(first, output), seconds = integers(second, output),
                         results = integers(into, output)] {
      KINDLING_INDEPENDENT
      for (int64_t at = 0; at < count; ++at) results[at] = combine(firsts[at], seconds[at]);
    });
  }
}

}  // namespace kindling
