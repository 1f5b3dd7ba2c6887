#pragma once

#include "common/communicator.h"
#include "data/sorted_columns.h"

// What SortedColumns tell of one worker's values, these tell of all workers'.
namespace kindling {

// For each column, the smallest limits[column] distinct keys.
KeyLists find_distinct_keys(const SortedRange& range, Span<const int64_t> limits,
                            Communicator& communicator);

// For each column and each of its keys, the weight of the smaller keys.
RankLists find_ranks(const SortedRange& range, const KeyLists& keys, Communicator& communicator);

std::vector<int64_t> find_total_weights(const SortedRange& range, Communicator& communicator);

// For each column and each of its ranks, the key that holds that unit of the weight.
KeyLists find_keys(const SortedRange& range, const RankLists& ranks, Communicator& communicator);

}  // namespace kindling
