#include "cpu/train/section_worker.h"

#include <functional>

namespace kindling {

SectionWorker::SectionWorker(const BinnedMatrix& matrix, const HistogramLayout& layout,
                             const RowPartition& partition, const TreeGradients& gradients,
                             InstructionSet set)
    : layout_(layout),
      partition_(partition),
      set_(set),
      builder_(matrix, layout, partition, gradients, set),
      search_(layout, set) {}

void SectionWorker::join_batch(int64_t batch, int64_t task_count, const SplitRules& rules) {
  if (has_joined(batch)) return;
  batch_ = batch;
  rules_ = &rules;
  if (size_of(bests_) < 2 * task_count) bests_.resize(2 * task_count);
  for (int64_t query = 0; query < 2 * task_count; ++query) bests_[query].gain = 0;
}

HistogramPart SectionWorker::scratch_for(const Section& section) {
  scratch_.ensure(int64_t{layout_.outputs()} * section.slots);
  return {scratch_.data(), section.first_slot, section.slots};
}

void SectionWorker::do_all(const SectionTask& work, const Section& section, SampledRows next) {
  const HistogramTask& task = work.task;
  if (section.is_light(std::max(work.built_rows, work.sibling_rows))) {
    search_from_rows(task.built, section, bests_[2 * work.index]);
    if (task.has_sibling) search_from_rows(task.sibling, section, bests_[2 * work.index + 1]);
    return;
  }
  const bool is_light = section.is_light(work.built_rows);
  if (is_light && section.has_untiled) return do_sparsely(work, section);

  const HistogramPart built =
      task.built.keeps_histogram && !is_light ? work.built : scratch_for(section);
  builder_.sum(section, partition_.sampled_rows(task.built.node), next, Write::replace, built);
  finish(work, section.places, built);
}

void SectionWorker::finish(const SectionTask& work, HistogramLayout::Range places,
                           HistogramPart built) {
  const HistogramTask& task = work.task;
  layout_.accumulate(places, built);
  search_.improve(task.built, places, built, *rules_, bests_[2 * work.index]);
  if (!task.has_sibling || task.sibling.features.empty()) return;

  // Sums that are not kept go where the built node's were, which is in cache.
  const bool keeps_either = task.sibling.keeps_histogram || task.built.keeps_histogram;
  const HistogramPart sibling = keeps_either ? work.sibling : built;
  combine_slots(layout_, places, set_, work.sibling, built, sibling, std::minus<>());
  search_.improve(task.sibling, places, sibling, *rules_, bests_[2 * work.index + 1]);
}

void SectionWorker::search_from_rows(const SplitQuery& query, const Section& section, Split& best) {
  if (query.features.empty()) return;
  const SampledRows rows = partition_.sampled_rows(query.node);
  if (section.has_untiled) {
    search_.improve(query, section.places, builder_.sum_sparsely(section, rows), *rules_, best);
    return;
  }
  const HistogramPart sums = scratch_for(section);
  builder_.sum(section, rows, {}, Write::replace, sums);
  layout_.accumulate(section.places, sums);
  search_.improve(query, section.places, sums, *rules_, best);
}

// For a light node whose sibling is not: only the slots that it reaches change from the parent's.
void SectionWorker::do_sparsely(const SectionTask& work, const Section& section) {
  const HistogramTask& task = work.task;
  const SparseHistogram built =
      builder_.sum_sparsely(section, partition_.sampled_rows(task.built.node));
  search_.improve(task.built, section.places, built, *rules_, bests_[2 * work.index]);
  for (int32_t output = 0; output < layout_.outputs(); ++output) {
    const GradientSum* next = built.plane(output);
    for (const uint32_t slot : built.slots) {
      GradientSum& sum = *work.sibling.at(output, static_cast<int32_t>(slot));
      sum = sum - *next++;
    }
  }
  search_.improve(task.sibling, section.places, work.sibling, *rules_, bests_[2 * work.index + 1]);
}

}  // namespace kindling
