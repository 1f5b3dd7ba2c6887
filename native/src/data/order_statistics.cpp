#include "data/order_statistics.h"

namespace kindling {

KeyLists find_distinct_keys(Span<const SortedColumn> columns, Span<const int64_t> limits,
                            const Context& context) {
  KeyLists lists(columns.size());
  context.executor.run(columns.size(), [&](int64_t column, int32_t) {
    lists[column] = columns[column].distinct_keys(limits[column]);
  });
  if (context.communicator.size() == 1) return lists;

  // With its column in the high half, each key sorts among its own column's.
  std::vector<uint64_t> tagged;
  for (uint64_t column = 0; column < lists.size(); ++column) {
    for (const uint32_t key : lists[column]) tagged.push_back((column << 32) | key);
    lists[column].clear();
  }
  tagged = context.communicator.allgather(std::move(tagged));
  std::sort(tagged.begin(), tagged.end());
  tagged.erase(std::unique(tagged.begin(), tagged.end()), tagged.end());
  for (const uint64_t entry : tagged) {
    const auto column = static_cast<int64_t>(entry >> 32);
    const auto key = static_cast<uint32_t>(entry);
    if (size_of(lists[column]) < limits[column]) lists[column].push_back(key);
  }
  return lists;
}

RankLists find_ranks(Span<const SortedColumn> columns, const KeyLists& keys,
                     const Context& context) {
  std::vector<int64_t> offsets{0};
  for (const std::vector<uint32_t>& list : keys) offsets.push_back(offsets.back() + size_of(list));
  RankLists ranks(columns.size());
  if (offsets.back() == 0) return ranks;

  std::vector<int64_t> below(offsets.back());
  context.executor.run(columns.size(), [&](int64_t column, int32_t) {
    std::transform(keys[column].begin(), keys[column].end(), below.begin() + offsets[column],
                   [&](uint32_t key) { return columns[column].weight_below(key); });
  });
  context.communicator.allreduce(below, Reduction::sum);
  for (int64_t column = 0; column < columns.size(); ++column) {
    ranks[column].assign(below.begin() + offsets[column], below.begin() + offsets[column + 1]);
  }
  return ranks;
}

KeyLists find_keys(Span<const SortedColumn> columns, const RankLists& ranks,
                   const Context& context) {
  const bool alone = context.communicator.size() == 1;
  KeyLists keys(columns.size());
  for (int64_t column = 0; column < columns.size(); ++column) {
    for (const int64_t rank : ranks[column]) {
      keys[column].push_back(alone ? columns[column].key_at(rank) : 0);
    }
  }
  if (alone) return keys;

  // A radix select: the answer is the largest key with at most `rank` weight below it, and each
  // allreduce decides one more of its bits.
  for (uint32_t bit = 1U << 31; bit != 0; bit >>= 1) {
    for (std::vector<uint32_t>& list : keys) {
      for (uint32_t& key : list) key |= bit;
    }
    const RankLists below = find_ranks(columns, keys, context);
    for (int64_t column = 0; column < columns.size(); ++column) {
      for (size_t index = 0; index < keys[column].size(); ++index) {
        if (below[column][index] > ranks[column][index]) keys[column][index] ^= bit;
      }
    }
  }
  return keys;
}

}  // namespace kindling
