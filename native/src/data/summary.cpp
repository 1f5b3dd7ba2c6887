#include "data/summary.h"

#include <array>
#include <cmath>
#include <numeric>

#include "data/host_columns.h"
#include "data/key_sorter.h"
#include "math/scalar.h"

namespace kindling {
namespace {

constexpr int64_t most_commonest = 8;

// The minimum, the three quartiles and the maximum.
template <typename T>
using FiveNumbers = std::array<T, 5>;

FiveNumbers<int64_t> five_number_ranks(int64_t count) {
  return {0, count / 4, count / 2, count * 3 / 4, count - 1};
}

// A column's distinct keys, each with the number of values below it.
struct Tally {
  uint32_t key_at(int64_t rank) const {
    return keys[std::upper_bound(below.begin(), below.end(), rank) - below.begin() - 1];
  }

  int64_t count_of(int64_t index) const {
    return (index + 1 < keys.size() ? below[index + 1] : total) - below[index];
  }

  Span<const uint32_t> keys;
  Span<const int64_t> below;
  int64_t total;
};

bool is_code(uint32_t key) {
  const float value = math::from_sort_key(key);
  return value >= 0 && value < 0x1p24F && value == std::floor(value);
}

void append_commonest(const Tally& tally, std::vector<KindlingCodeCount>& commonest) {
  if (!std::all_of(tally.keys.begin(), tally.keys.end(), is_code)) return;
  std::vector<KindlingCodeCount> codes;
  for (int64_t index = 0; index < tally.keys.size(); ++index) {
    const auto code = static_cast<int32_t>(math::from_sort_key(tally.keys[index]));
    codes.push_back({code, tally.count_of(index)});
  }
  const auto end = codes.begin() + std::min(size_of(codes), most_commonest);
  std::partial_sort(codes.begin(), end, codes.end(), [](const auto& first, const auto& second) {
    return first.count != second.count ? first.count > second.count : first.code < second.code;
  });
  commonest.insert(commonest.end(), codes.begin(), end);
}

// `selected` has the five keys of a column whose tally is empty.
FiveNumbers<float> five_numbers(const Tally& tally, Span<const uint32_t> selected) {
  FiveNumbers<float> numbers;
  numbers.fill(math::not_a_number<float>());
  if (tally.total == 0) return numbers;
  const FiveNumbers<int64_t> ranks = five_number_ranks(tally.total);
  for (int64_t index = 0; index < size_of(ranks); ++index) {
    const uint32_t key = tally.keys.empty() ? selected[index] : tally.key_at(ranks[index]);
    numbers[index] = math::from_sort_key(key);
  }
  return numbers;
}

// Each thread sorts a share of each plane, in `keys`.
HostColumns sort_planes(Planes<const float> planes, int64_t count, const Targets& targets,
                        const Context& context, Buffer<uint32_t>& keys) {
  Executor& executor = context.executor;
  constexpr int64_t fewest_run_rows = 1 << 14;
  const int64_t runs_per_plane =
      std::clamp<int64_t>(targets.rows / fewest_run_rows, 1, executor.thread_count());
  keys.ensure(planes.size());
  std::vector<SortedRun> runs(count * runs_per_plane);
  executor.run(planes.count * runs_per_plane, [&](int64_t run, int32_t) {
    const auto plane = static_cast<int32_t>(run / runs_per_plane);
    const int64_t begin = targets.rows * (run % runs_per_plane) / runs_per_plane;
    const int64_t end = targets.rows * (run % runs_per_plane + 1) / runs_per_plane;
    uint32_t* own = keys.data() + plane * targets.rows + begin;
    int64_t kept = 0;
    for (int64_t row = begin; row < end; ++row) {
      own[kept] = math::to_sort_key(planes[plane][row]);
      kept += targets.weight(row) > 0;
    }
    KeySorter(context.instruction_set).sort({own, kept}, nullptr);
    runs[run] = SortedRun({own, kept}, nullptr);
  });
  std::vector<int32_t> first_runs;
  for (int64_t plane = 0; plane <= count; ++plane) {
    first_runs.push_back(static_cast<int32_t>(plane * runs_per_plane));
  }
  return {std::move(runs), std::move(first_runs), executor};
}

ColumnSummaries summarize_planes(Planes<const float> planes, const Targets& targets,
                                 int32_t class_count, const Context& context) {
  // A worker without rows may not know how many planes there are.
  const int64_t count = context.communicator.reduce(planes.count, Reduction::maximum);
  if (count == 0) return {};
  Buffer<uint32_t> keys;
  const HostColumns columns = sort_planes(planes, count, targets, context, keys);
  std::vector<int32_t> all(count);
  std::iota(all.begin(), all.end(), 0);
  const SortedRange sorted{&columns, all};

  const std::vector<int64_t> limits(count, class_count + int64_t{1});
  KeyLists distinct = find_distinct_keys(sorted, limits, context.communicator);
  for (std::vector<uint32_t>& list : distinct) {
    if (size_of(list) > class_count) list.clear();
  }
  const std::vector<ColumnKind> kinds(count,
                                      class_count > 0 ? ColumnKind::classes : ColumnKind::numbers);
  ColumnSummaries summaries;
  summaries.add(0, sorted, kinds, distinct, context.communicator);
  return summaries;
}

}  // namespace

void ColumnSummaries::add_empty_up_to(int64_t count) {
  const float none = math::not_a_number<float>();
  columns.resize(count, {0, none, none, none, none, none, 0, size_of(commonest)});
}

void ColumnSummaries::add(int64_t first, const SortedRange& sorted, Span<const ColumnKind> kinds,
                          const KeyLists& distinct, Communicator& communicator) {
  const SortedRange unweighted = sorted.without_weights();
  const std::vector<int64_t> totals = find_total_weights(unweighted, communicator);

  // One allreduce tallies the listed keys. Selecting by rank takes 32, so only the rest do that.
  const RankLists below = find_ranks(unweighted, distinct, communicator);
  RankLists ranks(sorted.count());
  for (int64_t column = 0; column < sorted.count(); ++column) {
    if (totals[column] == 0 || !distinct[column].empty()) continue;
    const FiveNumbers<int64_t> own = five_number_ranks(totals[column]);
    ranks[column].assign(own.begin(), own.end());
  }
  const KeyLists selected = find_keys(unweighted, ranks, communicator);

  for (int64_t column = 0; column < sorted.count(); ++column) {
    add_empty_up_to(first + sorted.columns[column]);
    const Tally tally{distinct[column], below[column], totals[column]};
    FiveNumbers<float> numbers = five_numbers(tally, selected[column]);
    if (kinds[column] == ColumnKind::categories) {
      std::fill(numbers.begin() + 1, numbers.end() - 1, math::not_a_number<float>());
    }
    const int64_t first_commonest = size_of(commonest);
    if (kinds[column] != ColumnKind::numbers) append_commonest(tally, commonest);
    const auto commonest_count = static_cast<int32_t>(size_of(commonest) - first_commonest);
    columns.push_back({tally.total, numbers[0], numbers[1], numbers[2], numbers[3], numbers[4],
                       commonest_count, first_commonest});
  }
}

TargetSummary summarize_targets(const Targets& targets, int32_t class_count,
                                const Context& context) {
  // Beside workers with weights, the rows of one that has none weigh one each.
  const bool has_weights = !targets.weights.empty();
  const bool any_weights = context.communicator.reduce(has_weights, Reduction::maximum) != 0;
  const std::vector<float> ones(any_weights && !has_weights ? targets.rows : 0, 1.0F);
  const Planes<const float> weights{has_weights ? targets.weights.data() : ones.data(),
                                    targets.rows, any_weights ? 1 : 0};
  return {summarize_planes(targets.label_planes(), targets, class_count, context),
          summarize_planes(weights, targets, 0, context),
          summarize_planes(targets.base_margin_planes(), targets, 0, context)};
}

}  // namespace kindling
