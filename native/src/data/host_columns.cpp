#include "data/host_columns.h"

#include <algorithm>
#include <numeric>

namespace kindling {

SortedRun::SortedRun(Span<const uint32_t> keys, const uint32_t* weights)
    : keys_(keys), weights_(weights) {
  if (weights == nullptr) return;
  checkpoints_.push_back(0);
  for (int64_t end = checkpoint_spacing; end <= keys.size(); end += checkpoint_spacing) {
    checkpoints_.push_back(
        std::accumulate(weights + end - checkpoint_spacing, weights + end, checkpoints_.back()));
  }
}

int64_t SortedRun::weight_below(uint32_t key, bool weighted) const {
  const int64_t index = std::lower_bound(keys_.begin(), keys_.end(), key) - keys_.begin();
  if (!weighted || weights_ == nullptr) return index;
  return std::accumulate(weights_ + index - index % checkpoint_spacing, weights_ + index,
                         checkpoints_[index / checkpoint_spacing]);
}

uint32_t SortedRun::key_at(int64_t rank, bool weighted) const {
  if (!weighted || weights_ == nullptr) return keys_[rank];
  const auto checkpoint = std::upper_bound(checkpoints_.begin(), checkpoints_.end(), rank) - 1;
  int64_t index = (checkpoint - checkpoints_.begin()) * checkpoint_spacing;
  for (rank -= *checkpoint; rank >= weights_[index]; ++index) rank -= weights_[index];
  return keys_[index];
}

void SortedRun::list_distinct_keys(int64_t limit, std::vector<uint32_t>& list) const {
  for (const uint32_t* key = keys_.begin(); key != keys_.end() && limit > 0; --limit) {
    list.push_back(*key);
    key = std::upper_bound(key, keys_.end(), *key);
  }
}

KeyLists HostColumns::distinct_keys(ColumnList columns, Span<const int64_t> limits) const {
  KeyLists lists(limits.size());
  executor_.run(limits.size(), [&](int64_t column, int32_t) {
    std::vector<uint32_t>& list = lists[column];
    for (const SortedRun& run : runs_of(columns[column]))
      run.list_distinct_keys(limits[column], list);
    if (runs_of(columns[column]).size() == 1) return;
    std::sort(list.begin(), list.end());
    list.erase(std::unique(list.begin(), list.end()), list.end());
    list.resize(std::min(size_of(list), limits[column]));
  });
  return lists;
}

RankLists HostColumns::weights_below(ColumnList columns, const KeyLists& keys,
                                     bool weighted) const {
  RankLists ranks(keys.size());
  executor_.run(size_of(keys), [&](int64_t column, int32_t) {
    ranks[column].reserve(keys[column].size());
    for (const uint32_t key : keys[column]) {
      ranks[column].push_back(weight_below(columns[column], key, weighted));
    }
  });
  return ranks;
}

KeyLists HostColumns::keys_at(ColumnList columns, const RankLists& ranks, bool weighted) const {
  KeyLists keys(ranks.size());
  executor_.run(size_of(ranks), [&](int64_t column, int32_t) {
    keys[column].reserve(ranks[column].size());
    for (const int64_t rank : ranks[column]) {
      keys[column].push_back(key_at(columns[column], rank, weighted));
    }
  });
  return keys;
}

int64_t HostColumns::weight_below(int64_t column, uint32_t key, bool weighted) const {
  int64_t weight = 0;
  for (const SortedRun& run : runs_of(column)) weight += run.weight_below(key, weighted);
  return weight;
}

// Among several runs, it is the largest key with at most `rank` weight below it.
uint32_t HostColumns::key_at(int64_t column, int64_t rank, bool weighted) const {
  if (runs_of(column).size() == 1) return runs_of(column)[0].key_at(rank, weighted);
  uint32_t key = 0;
  for (uint32_t bit = 1U << 31; bit != 0; bit >>= 1) {
    if (weight_below(column, key | bit, weighted) <= rank) key |= bit;
  }
  return key;
}

}  // namespace kindling
