#include "cpu/train/split_finder.h"

#include <functional>

#include "cpu/train/feature_runs.h"
#include "cpu/train/split_exchange.h"
#include "tree/histogram_buffers.h"

namespace kindling {
namespace {

// Less than this is not worth another thread.
constexpr int64_t fewest_chunk_rows = 512;
constexpr int64_t fewest_run_slots = 1024;

std::vector<int32_t> divide_for_threads(Span<const int32_t> first_slots,
                                        Span<const int32_t> owned_starts, const Context& context) {
  const int32_t first = owned_starts[context.communicator.rank()];
  const int32_t end = owned_starts[context.communicator.rank() + 1];
  const int64_t worthwhile = (first_slots[end] - first_slots[first]) / fewest_run_slots;
  return divide_features(first_slots, first, end,
                         std::clamp<int64_t>(worthwhile, 1, 4 * context.executor.thread_count()));
}

std::vector<int64_t> first_slots_of(Span<const int32_t> first_slots, Span<const int32_t> features) {
  std::vector<int64_t> slots;
  for (const int32_t feature : features) slots.push_back(first_slots[feature]);
  return slots;
}

}  // namespace

SplitFinder::SplitFinder(const BinnedMatrix& matrix, const RowPartition& partition,
                         const TreeGradients& gradients, int32_t outputs, const Context& context)
    : matrix_(matrix),
      cuts_(matrix.cuts()),
      partition_(partition),
      gradients_(gradients),
      outputs_(outputs),
      context_(context),
      owned_starts_(divide_features(matrix.first_slots(), 0, cuts_.feature_count(),
                                    context.communicator.size())),
      exchange_(first_slots_of(matrix.first_slots(), owned_starts_), context),
      run_starts_(divide_for_threads(matrix.first_slots(), owned_starts_, context)),
      thread_states_(context.executor.thread_count()) {}

SplitFinder::ThreadState& SplitFinder::state_of(int32_t thread) {
  if (!thread_states_[thread]) {
    const InstructionSet set = context_.instruction_set;
    thread_states_[thread] =
        std::make_unique<ThreadState>(ThreadState{{matrix_, partition_, gradients_, outputs_, set},
                                                  {cuts_, matrix_.first_slots(), outputs_, set}});
  }
  return *thread_states_[thread];
}

void SplitFinder::find(Span<const HistogramTask> tasks, const SplitRules& rules) {
  rules_ = &rules;
  for (const HistogramTask& task : tasks) {
    while (size_of(buffers_) <= task.built.buffer) buffers_.emplace_back(histogram_size());
  }
  plan(tasks);
  context_.executor.run(size_of(chunks_), [&](int64_t index, int32_t thread) {
    const SampledRows next = index + 1 < size_of(chunks_) ? chunks_[index + 1].rows : SampledRows{};
    run_chunk(chunks_[index], next, tasks[chunks_[index].task], thread);
  });
  if (!shared_.empty()) finish_shared(tasks);
}

void SplitFinder::plan(Span<const HistogramTask> tasks) {
  const int64_t threads = context_.executor.thread_count();
  int64_t total_rows = 0;
  for (const HistogramTask& task : tasks) total_rows += partition_.sampled_count(task.built.node);

  // Several chunks a thread even out the load, but a short one pays to flush its tile.
  // Each may also need a spare histogram, which limits their number when histograms are huge.
  const int64_t share = (total_rows + threads - 1) / threads;
  const int64_t affordable = total_rows / affordable_histograms(4 * histogram_size());
  const int64_t chunk_rows =
      threads == 1
          ? INT32_MAX
          : std::max({share / 16, affordable, std::min(share, max_packed_rows), fewest_chunk_rows});
  const bool search_apart =
      context_.communicator.size() > 1 || (tasks.size() < threads && run_starts_.size() > 2);

  chunks_.clear();
  shared_.clear();
  spares_in_use_ = 0;
  for (int64_t task = 0; task < tasks.size(); ++task) {
    const int32_t node = tasks[task].built.node;
    const int64_t rows = partition_.sampled_count(node);
    const int64_t pieces = std::max<int64_t>(1, (rows + chunk_rows - 1) / chunk_rows);
    const bool is_shared = pieces > 1 || search_apart;
    for (int64_t piece = 0; piece < pieces; ++piece) {
      const int64_t first = rows * piece / pieces;
      chunks_.push_back({task,
                         {node, first, rows * (piece + 1) / pieces - first},
                         is_shared ? size_of(shared_) : -1});
    }
    if (is_shared) shared_.push_back({task, {}});
  }
}

void SplitFinder::run_chunk(const Chunk& chunk, SampledRows next, const HistogramTask& task,
                            int32_t thread) {
  HistogramBuilder& builder = state_of(thread).builder;
  if (chunk.shared >= 0) {
    const auto [part, write] = part_for(shared_[chunk.shared], task, thread);
    return builder.sum(chunk.rows, next, write, part);
  }
  builder.sum(chunk.rows, next, Write::replace, buffer(task.built.buffer));
  Split unused;
  search(task, 0, cuts_.feature_count(), thread, *task.built.best,
         task.has_sibling ? *task.sibling.best : unused);
}

std::pair<GradientSum*, Write> SplitFinder::part_for(SharedTask& shared, const HistogramTask& task,
                                                     int32_t thread) {
  const std::lock_guard<std::mutex> lock(spares_mutex_);
  for (const auto& [owner, sums] : shared.parts) {
    if (owner == thread) return {sums, Write::add};
  }
  GradientSum* part = buffer(task.built.buffer);
  if (!shared.parts.empty()) {
    if (spares_in_use_ == spares_.size()) spares_.emplace_back(histogram_size());
    part = spares_[spares_in_use_++].data();
  }
  shared.parts.emplace_back(thread, part);
  return {part, Write::replace};
}

void SplitFinder::finish_shared(Span<const HistogramTask> tasks) {
  const int64_t runs = size_of(run_starts_) - 1;
  const bool distributed = context_.communicator.size() > 1;
  if (distributed) sum_over_workers(tasks);

  run_bests_.resize(std::max<size_t>(run_bests_.size(), 2 * shared_.size() * runs));
  context_.executor.run(size_of(shared_) * runs, [&](int64_t index, int32_t thread) {
    const SharedTask& shared = shared_[index / runs];
    const int32_t first = run_starts_[index % runs];
    const int32_t end = run_starts_[index % runs + 1];
    if (!distributed) merge(shared, first, end);
    search(tasks[shared.task], first, end, thread, run_bests_[2 * index],
           run_bests_[2 * index + 1]);
  });

  for (int64_t index = 0; index < size_of(shared_) * runs; ++index) {
    const HistogramTask& task = tasks[shared_[index / runs].task];
    const auto keep_better = [&](Split& best, const Split& found) {
      if (index % runs == 0 || found.gain > best.gain) best = found;
    };
    keep_better(*task.built.best, run_bests_[2 * index]);
    if (task.has_sibling) keep_better(*task.sibling.best, run_bests_[2 * index + 1]);
  }
  if (distributed) agree_on_splits(tasks, context_.communicator);
}

void SplitFinder::sum_over_workers(Span<const HistogramTask> tasks) {
  context_.executor.run(size_of(shared_), [&](int64_t index, int32_t) {
    merge(shared_[index], 0, cuts_.feature_count());
  });
  std::vector<GradientSum*> built;
  for (const HistogramTask& task : tasks) {
    for (int64_t output = 0; output < outputs_; ++output) {
      built.push_back(buffer(task.built.buffer) + output * matrix_.slot_count());
    }
  }
  exchange_.sum_own_slots(built);
}

template <typename Combine>
void SplitFinder::combine_slots(GradientSum* into, const GradientSum* from, int32_t first_feature,
                                int32_t end_feature, const Combine& combine) const {
  const Span<const int32_t> first_slots = matrix_.first_slots();
  const int64_t count = first_slots[end_feature] - first_slots[first_feature];
  for (int64_t output = 0; output < outputs_; ++output) {
    const int64_t first = output * matrix_.slot_count() + first_slots[first_feature];
    run_vectorised(context_.instruction_set, [=, sums = into + first, others = from + first] {
      for (int64_t slot = 0; slot < count; ++slot) {
        sums[slot].gradient = combine(sums[slot].gradient, others[slot].gradient);
        sums[slot].hessian = combine(sums[slot].hessian, others[slot].hessian);
      }
    });
  }
}

void SplitFinder::merge(const SharedTask& shared, int32_t first_feature, int32_t end_feature) {
  for (size_t part = 1; part < shared.parts.size(); ++part) {
    combine_slots(shared.parts[0].second, shared.parts[part].second, first_feature, end_feature,
                  std::plus<>());
  }
}

void SplitFinder::search(const HistogramTask& task, int32_t first_feature, int32_t end_feature,
                         int32_t thread, Split& built, Split& sibling) {
  const auto find_best = [&](const SplitQuery& query, Split& best) {
    state_of(thread).search.find(query,
                                 features_between(query.features, first_feature, end_feature),
                                 buffer(query.buffer), *rules_, best);
  };
  find_best(task.built, built);
  if (!task.has_sibling) return;
  combine_slots(buffer(task.sibling.buffer), buffer(task.built.buffer), first_feature, end_feature,
                std::minus<>());
  find_best(task.sibling, sibling);
}

}  // namespace kindling
