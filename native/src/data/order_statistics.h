#pragma once

#include <vector>

#include "data/sorted_columns.h"

namespace kindling {

using KeyLists = std::vector<std::vector<uint32_t>>;
using RankLists = std::vector<std::vector<int64_t>>;

// For each column, the smallest limits[column] distinct keys of all workers.
KeyLists find_distinct_keys(Span<const SortedColumn> columns, Span<const int64_t> limits,
                            const Context& context);

// For each column and each of its keys, the weight of all workers' smaller keys.
RankLists find_ranks(Span<const SortedColumn> columns, const KeyLists& keys,
                     const Context& context);

// For each column and each of its ranks, the key that holds that unit of all workers' weight.
KeyLists find_keys(Span<const SortedColumn> columns, const RankLists& ranks,
                   const Context& context);

}  // namespace kindling
