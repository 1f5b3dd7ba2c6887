#include "cuda/data/device_columns.h"

#include <numeric>

#include "cuda/data/sorter_kernels.h"
#include "cuda/primitives/radix_sort.h"
#include "cuda/primitives/running_sums.h"

namespace kindling::cuda {
namespace {

// Joins question(column, item) of all the lists' items.
template <typename Lists, typename Question>
std::vector<uint64_t> join_lists(ColumnList columns, const Lists& lists, const Question& question) {
  std::vector<uint64_t> joined;
  for (int64_t list = 0; list < size_of(lists); ++list) {
    for (const auto item : lists[list]) joined.push_back(question(columns[list], item));
  }
  return joined;
}

// Cuts the answers into lists as long as those of the questions.
template <typename T, typename Lists>
std::vector<std::vector<T>> split_like(const Lists& questions,
                                       const std::vector<uint64_t>& answers) {
  std::vector<std::vector<T>> lists(questions.size());
  auto next = answers.begin();
  for (size_t list = 0; list < lists.size(); ++list) {
    lists[list].resize(questions[list].size());
    for (T& item : lists[list]) item = static_cast<T>(*next++);  // a key loses its column
  }
  return lists;
}

}  // namespace

DeviceColumns::DeviceColumns(const RowFeed& feed, const Targets& targets, Stream& stream)
    : feed_(feed), stream_(stream), row_weights_(stream.to_device(targets.weights)) {}

void DeviceColumns::sort(int32_t first_feature, Span<const int64_t> counts, double weight_scale) {
  const auto columns = static_cast<int32_t>(counts.size());
  first_places_.assign(columns + 1, 0);
  std::partial_sum(counts.begin(), counts.end(), first_places_.begin() + 1);
  const auto count = static_cast<int64_t>(first_places_.back());
  const int64_t weight_count = uses_weights(true) ? count : 0;
  key_buffers_.reserve(2 * count);
  weight_buffers_.reserve(2 * weight_count);
  DoubleBuffer<uint64_t> keys{key_buffers_.data(), key_buffers_.data() + count};
  DoubleBuffer<uint32_t> weights{weight_buffers_.data(), weight_buffers_.data() + weight_count};

  const auto gathered = stream_.to_device(std::vector<int64_t>{0});
  feed_.read([&](Stream& stream, const RowsView& rows) {
    gather_keys(stream, rows,
                {first_feature, columns, row_weights_.data(), weight_scale, count, gathered.data(),
                 keys.current, weights.current});
  });
  if (stream_.to_host(gathered.data(), 1)[0] != count) Source::refuse_change();

  const int key_bits = 32 + bits_for(columns);
  if (uses_weights(true)) {
    sort_pairs(stream_, keys, weights, count, key_bits);
    weight_sums_.reserve(count + 1);
    stream_.fill_bytes(weight_sums_.data(), 1, 0);
    widen_weights(stream_, weights.current, count, weight_sums_.data() + 1);
    make_running_sums(stream_, weight_sums_.data() + 1, count);
    weight_before_ = {weight_sums_.data(), count + 1};
    first_weights_ = values_at(stream_, weight_before_.data(), first_places_);
  } else {
    sort_keys(stream_, keys, count, 0, key_bits);
  }
  keys_ = {keys.current, count};
  mark_distinct(stream_, keys.current, count, keys.spare);
  make_running_sums(stream_, keys.spare, count);
  distinct_before_ = {keys.spare, count};

  std::vector<uint64_t> least_keys;
  for (int32_t column = 0; column <= columns; ++column) least_keys.push_back(column_key(column, 0));
  if (count_below(stream_, keys_, least_keys) != first_places_) Source::refuse_change();
}

KeyLists DeviceColumns::distinct_keys(ColumnList columns, Span<const int64_t> limits) const {
  RankLists ends(limits.size());  // each column's first place and its last, if it has any
  for (int64_t list = 0; list < limits.size(); ++list) {
    const auto begin = static_cast<int64_t>(first_places_[columns[list]]);
    const auto end = static_cast<int64_t>(first_places_[columns[list] + 1]);
    if (begin < end) ends[list] = {begin, end - 1};
  }
  const auto as_is = [](int64_t, int64_t item) { return item; };
  RankLists numbers = split_like<int64_t>(
      ends, values_at(stream_, distinct_before_.data(), join_lists(columns, ends, as_is)));
  for (int64_t list = 0; list < limits.size(); ++list) {
    std::vector<int64_t>& own = numbers[list];
    if (own.empty()) continue;
    const int64_t least = own[0];
    own.resize(std::min(own[1] - least + 1, limits[list]));
    std::iota(own.begin(), own.end(), least);
  }
  const std::vector<uint64_t> places =
      count_below(stream_, distinct_before_, join_lists(columns, numbers, as_is));
  return split_like<uint32_t>(numbers, values_at(stream_, keys_.data(), places));
}

RankLists DeviceColumns::weights_below(ColumnList columns, const KeyLists& keys,
                                       bool weighted) const {
  std::vector<uint64_t> below = count_below(stream_, keys_, join_lists(columns, keys, column_key));
  if (uses_weights(weighted)) below = values_at(stream_, weight_before_.data(), below);
  const std::vector<uint64_t>& before_column =
      uses_weights(weighted) ? first_weights_ : first_places_;
  RankLists ranks = split_like<int64_t>(keys, below);
  for (int64_t list = 0; list < size_of(ranks); ++list) {
    for (int64_t& rank : ranks[list]) rank -= static_cast<int64_t>(before_column[columns[list]]);
  }
  return ranks;
}

KeyLists DeviceColumns::keys_at(ColumnList columns, const RankLists& ranks, bool weighted) const {
  const std::vector<uint64_t>& before_column =
      uses_weights(weighted) ? first_weights_ : first_places_;
  const std::vector<uint64_t> places = join_lists(
      columns, ranks, [&](int64_t column, int64_t rank) { return before_column[column] + rank; });
  return split_like<uint32_t>(
      ranks, uses_weights(weighted) ? keys_holding(stream_, keys_.data(), weight_before_, places)
                                    : values_at(stream_, keys_.data(), places));
}

}  // namespace kindling::cuda
