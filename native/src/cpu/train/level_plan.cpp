#include "cpu/train/level_plan.h"

#include <algorithm>
#include <numeric>

namespace kindling {
namespace {

// Work is counted in updates of a histogram.
constexpr double work_of_a_slot = 4;
constexpr double work_of_a_wait = 16'000;

// Several chunks a thread even out the load.
constexpr double chunks_per_thread = 8;

// So many slots are worth searching apart, even if one thread sums them.
constexpr int32_t fewest_shared_slots = 1 << 16;

double summing_work(const Section& section, int64_t rows) {
  return section.updates_per_row * static_cast<double>(rows);
}

}  // namespace

void LevelPlan::make(Span<const HistogramTask> tasks) {
  rows_.clear();
  int64_t built_rows = 0;
  for (const HistogramTask& task : tasks) {
    rows_.push_back({partition_.sampled_count(task.built.node),
                     task.has_sibling ? partition_.sampled_count(task.sibling.node) : 0});
    built_rows += rows_.back().built;
  }
  double work = 0;
  for (const Section& section : sections_) {
    work += summing_work(section, built_rows) +
            work_of_a_slot * section.slots * static_cast<double>(tasks.size());
  }

  const int32_t threads = context_.executor.thread_count();
  const bool has_idle_threads = tasks.size() * size_of(sections_) < threads;

  // The largest go first, so that no thread is left alone with one at the end.
  order_.resize(tasks.size());
  std::iota(order_.begin(), order_.end(), 0);
  std::sort(order_.begin(), order_.end(), [&](int32_t first, int32_t second) {
    return rows_[first].built > rows_[second].built;
  });
  chunks_.clear();
  shared_.clear();
  for (int32_t section = 0; section < size_of(sections_); ++section) {
    for (const int32_t task : order_) {
      add_item({task, section}, tasks[task].built.node, work / threads, has_idle_threads);
    }
  }
}

// `share` is one thread's part of all the work.
void LevelPlan::add_item(Item item, int32_t node, double share, bool has_idle_threads) {
  const Section& section = sections_[item.section];
  const TaskRows counts = rows_[item.task];

  // A chunk must be worth its merge and the second step: well worth them, unless it is a share.
  const double overhead = work_of_a_wait + work_of_a_slot * section.slots;
  // Each may also need a spare copy of the sums, which limits their number when those are huge.
  const double least_affordable =
      share * context_.executor.thread_count() / section.affordable_copies;
  const double chunk_work = std::max(
      {std::clamp(share, overhead, 8 * overhead), share / chunks_per_thread, least_affordable});
  const auto pieces = static_cast<int64_t>(summing_work(section, counts.built) / chunk_work + 0.6);

  const bool is_dense = !section.is_light(std::max(counts.built, counts.sibling));
  const bool gains = pieces > 1 || (has_idle_threads && section.slots >= fewest_shared_slots);
  const bool is_shared = context_.communicator.size() > 1 ||
                         (context_.executor.thread_count() > 1 && is_dense && gains);
  SampledRows rows = partition_.sampled_rows(node);
  if (!is_shared) return chunks_.push_back({item, rows, -1});

  const auto shared = static_cast<int32_t>(shared_.size());
  shared_.push_back(item);
  int64_t remaining = counts.built;
  for (int64_t left = context_.executor.thread_count() > 1 ? pieces : 1; !rows.empty(); --left) {
    chunks_.push_back(
        {item, partition_.take_shards(rows, remaining / std::max<int64_t>(left, 1)), shared});
    remaining -= partition_.sampled_count(chunks_.back().rows);
  }
}

}  // namespace kindling
