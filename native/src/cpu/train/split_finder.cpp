#include "cpu/train/split_finder.h"

#include <functional>

#include "cpu/train/split_exchange.h"

namespace kindling {
namespace {

using Range = HistogramLayout::Range;

// Less than this is not worth another thread.
constexpr int64_t fewest_searched_slots = 1024;

std::vector<Range> divide_for_threads(const HistogramLayout& layout, Range section, Range owned,
                                      int64_t threads) {
  const int32_t first = std::max(section.first, owned.first);
  const int32_t end = std::min(section.end, owned.end);
  if (first >= end) return {};
  const Range places = layout.range(first, end);
  const int64_t worthwhile = layout.slot_count(places) / fewest_searched_slots;
  return layout.divide(places, std::clamp<int64_t>(worthwhile, 1, threads == 1 ? 1 : 2 * threads));
}

std::vector<int64_t> first_slots_of(const HistogramLayout& layout, Span<const Range> ranges) {
  std::vector<int64_t> slots{0};
  for (const Range& range : ranges) slots.push_back(layout[range.end].first_slot);
  return slots;
}

}  // namespace

SplitFinder::SplitFinder(const BinnedMatrix& matrix, const HistogramLayout& layout,
                         const RowPartition& partition, const TreeGradients& gradients,
                         const Context& context)
    : matrix_(matrix),
      layout_(layout),
      partition_(partition),
      gradients_(gradients),
      context_(context),
      sections_(divide_into_sections(matrix, layout, partition.rows(), context)),
      owned_(layout.divide(layout.range(0, layout.size()), context.communicator.size())),
      exchange_(first_slots_of(layout, owned_), context),
      plan_(sections_, partition, context),
      workers_(context.executor.thread_count()) {
  for (const Section& section : sections_) {
    searched_.push_back(divide_for_threads(layout, section.places,
                                           owned_[context.communicator.rank()],
                                           context.executor.thread_count()));
    fewest_heavy_rows_ = std::min(fewest_heavy_rows_, section.most_light_rows + 1);
    const bool is_huge = section.affordable_copies < context.executor.thread_count();
    first_task_workers_.push_back(is_huge ? size_of(workers_) : -1);
    if (is_huge) workers_.resize(workers_.size() + section.affordable_copies);
  }
}

HistogramPart SplitFinder::buffer(int32_t index) {
  return {buffers_[index].data(), 0, matrix_.slot_count()};
}

SectionTask SplitFinder::section_task(int32_t task) {
  const HistogramTask& both = tasks_[task];
  return {both,
          task,
          plan_.built_rows(task),
          plan_.sibling_rows(task),
          buffer(both.built.buffer),
          both.has_sibling ? buffer(both.sibling.buffer) : HistogramPart{}};
}

SectionWorker& SplitFinder::worker(int64_t index) {
  std::unique_ptr<SectionWorker>& own = workers_[index];
  if (!own) {
    own = std::make_unique<SectionWorker>(matrix_, layout_, partition_, gradients_,
                                          context_.instruction_set);
  }
  own->join_batch(batch_, tasks_.size(), *rules_);
  return *own;
}

// A worker's scratch is as large as a section's sums. If not every thread can afford that, it goes
// with the task instead: a batch has no more tasks than there are histograms.
SectionWorker& SplitFinder::worker_for(LevelPlan::Item item, int32_t thread) {
  const int64_t first = first_task_workers_[item.section];
  return worker(first < 0 ? thread : first + item.task);
}

void SplitFinder::find(Span<const HistogramTask> tasks, const SplitRules& rules) {
  ++batch_;
  tasks_ = tasks;
  rules_ = &rules;
  plan_.make(tasks);
  allocate_buffers();
  parts_.assign(plan_.shared_items().size(), {});
  spares_in_use_ = 0;
  context_.executor.run(size_of(plan_.chunks()),
                        [&](int64_t index, int32_t thread) { run_chunk(index, thread); });
  if (!parts_.empty()) finish_shared_items();
  collect_splits();
  if (context_.communicator.size() > 1) agree_on_splits(tasks, context_.communicator);
}

// A buffer takes memory only once it is to hold something.
void SplitFinder::allocate_buffers() {
  for (int32_t task = 0; task < tasks_.size(); ++task) {
    const SplitQuery& built = tasks_[task].built;
    if (size_of(buffers_) <= built.buffer) buffers_.resize(built.buffer + 1);
    if (built.keeps_histogram && plan_.built_rows(task) >= fewest_heavy_rows_) {
      buffers_[built.buffer].ensure(histogram_size());
    }
  }
  for (const LevelPlan::Item item : plan_.shared_items()) {
    buffers_[tasks_[item.task].built.buffer].ensure(histogram_size());
  }
}

void SplitFinder::run_chunk(int64_t index, int32_t thread) {
  const std::vector<LevelPlan::Chunk>& chunks = plan_.chunks();
  const LevelPlan::Chunk& chunk = chunks[index];
  const Section& section = sections_[chunk.item.section];
  const SampledRows next = index + 1 < size_of(chunks) ? chunks[index + 1].rows : SampledRows{};
  if (chunk.shared < 0) {
    return worker_for(chunk.item, thread).do_all(section_task(chunk.item.task), section, next);
  }
  const auto [part, write] = part_for(chunk, thread);
  worker(thread).builder().sum(section, chunk.rows, next, write, part);
}

std::pair<HistogramPart, Write> SplitFinder::part_for(const LevelPlan::Chunk& chunk,
                                                      int32_t thread) {
  const std::lock_guard<std::mutex> lock(spares_mutex_);
  Parts& parts = parts_[chunk.shared];
  for (const auto& [owner, sums] : parts) {
    if (owner == thread) return {sums, Write::add};
  }
  HistogramPart part = buffer(tasks_[chunk.item.task].built.buffer);
  if (!parts.empty()) {
    const Section& section = sections_[chunk.item.section];
    if (spares_in_use_ == spares_.size()) spares_.emplace_back();
    Buffer<GradientSum>& spare = spares_[spares_in_use_++];
    spare.ensure(int64_t{layout_.outputs()} * section.slots);
    part = {spare.data(), section.first_slot, section.slots};
  }
  parts.emplace_back(thread, part);
  return {part, Write::replace};
}

void SplitFinder::finish_shared_items() {
  const std::vector<LevelPlan::Item>& items = plan_.shared_items();
  const bool distributed = context_.communicator.size() > 1;
  if (distributed) sum_over_workers();

  second_steps_.clear();
  for (int64_t shared = 0; shared < size_of(items); ++shared) {
    for (const Range places : searched_[items[shared].section]) {
      second_steps_.emplace_back(shared, places);
    }
  }
  context_.executor.run(size_of(second_steps_), [&](int64_t index, int32_t thread) {
    const auto [shared, places] = second_steps_[index];
    if (!distributed) merge(shared, places);
    const SectionTask work = section_task(items[shared].task);
    worker(thread).finish(work, places, work.built);
  });
}

void SplitFinder::merge(int64_t shared, Range places) {
  const Parts& parts = parts_[shared];
  for (size_t part = 1; part < parts.size(); ++part) {
    combine_slots(layout_, places, context_.instruction_set, parts[0].second, parts[part].second,
                  parts[0].second, std::plus<>());
  }
}

void SplitFinder::sum_over_workers() {
  context_.executor.run(size_of(parts_), [&](int64_t shared, int32_t) {
    merge(shared, sections_[plan_.shared_items()[shared].section].places);
  });
  std::vector<GradientSum*> built;
  for (const HistogramTask& task : tasks_) {
    for (int32_t output = 0; output < layout_.outputs(); ++output) {
      built.push_back(buffer(task.built.buffer).at(output, 0));
    }
  }
  exchange_.sum_own_slots(built);
}

void SplitFinder::collect_splits() {
  const auto collect = [&](const SplitQuery& query, const auto& found_by) {
    const Split none;
    const Split* best = &none;
    for (const std::unique_ptr<SectionWorker>& each : workers_) {
      if (each && each->has_joined(batch_) && found_by(*each).beats(*best)) best = &found_by(*each);
    }
    *query.best = *best;
  };
  for (int64_t task = 0; task < tasks_.size(); ++task) {
    collect(tasks_[task].built,
            [=](const SectionWorker& each) -> const Split& { return each.best_of_built(task); });
    if (!tasks_[task].has_sibling) continue;
    collect(tasks_[task].sibling,
            [=](const SectionWorker& each) -> const Split& { return each.best_of_sibling(task); });
  }
}

}  // namespace kindling
