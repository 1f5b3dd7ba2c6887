#include "data/order_statistics.h"

#include <algorithm>

namespace kindling {

KeyLists find_distinct_keys(const SortedRange& range, Span<const int64_t> limits,
                            Communicator& communicator) {
  KeyLists lists = range.sorted->distinct_keys(range.columns, limits);
  if (communicator.size() == 1) return lists;

  // With its column in the high half, each key sorts among its own column's.
  std::vector<uint64_t> tagged;
  for (uint64_t column = 0; column < lists.size(); ++column) {
    for (const uint32_t key : lists[column]) tagged.push_back((column << 32) | key);
    lists[column].clear();
  }
  tagged = communicator.allgather(std::move(tagged));
  std::sort(tagged.begin(), tagged.end());
  tagged.erase(std::unique(tagged.begin(), tagged.end()), tagged.end());
  for (const uint64_t entry : tagged) {
    const auto column = static_cast<int64_t>(entry >> 32);
    const auto key = static_cast<uint32_t>(entry);
    if (size_of(lists[column]) < limits[column]) lists[column].push_back(key);
  }
  return lists;
}

RankLists find_ranks(const SortedRange& range, const KeyLists& keys, Communicator& communicator) {
  const auto is_empty = [](const std::vector<uint32_t>& list) { return list.empty(); };
  if (std::all_of(keys.begin(), keys.end(), is_empty)) return RankLists(range.count());
  RankLists ranks = range.sorted->weights_below(range.columns, keys, range.weighted);
  if (communicator.size() == 1) return ranks;

  std::vector<int64_t> joined;
  for (const std::vector<int64_t>& list : ranks)
    joined.insert(joined.end(), list.begin(), list.end());
  communicator.allreduce(joined, Reduction::sum);
  auto next = joined.begin();
  for (std::vector<int64_t>& list : ranks) {
    for (int64_t& rank : list) rank = *next++;
  }
  return ranks;
}

std::vector<int64_t> find_total_weights(const SortedRange& range, Communicator& communicator) {
  std::vector<int64_t> totals;
  for (const auto& list :
       find_ranks(range, KeyLists(range.count(), {key_above_all}), communicator)) {
    totals.push_back(list[0]);
  }
  return totals;
}

KeyLists find_keys(const SortedRange& range, const RankLists& ranks, Communicator& communicator) {
  if (communicator.size() == 1) return range.sorted->keys_at(range.columns, ranks, range.weighted);
  KeyLists keys;
  for (const std::vector<int64_t>& list : ranks) keys.emplace_back(list.size());

  // A radix select: the answer is the largest key with at most `rank` weight below it, and each
  // allreduce decides one more of its bits.
  for (uint32_t bit = 1U << 31; bit != 0; bit >>= 1) {
    for (std::vector<uint32_t>& list : keys) {
      for (uint32_t& key : list) key |= bit;
    }
    const RankLists below = find_ranks(range, keys, communicator);
    for (int64_t column = 0; column < range.count(); ++column) {
      for (size_t index = 0; index < keys[column].size(); ++index) {
        if (below[column][index] > ranks[column][index]) keys[column][index] ^= bit;
      }
    }
  }
  return keys;
}

}  // namespace kindling
