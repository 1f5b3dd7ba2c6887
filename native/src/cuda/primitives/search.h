#pragma once

#include "math/device.h"

namespace kindling::cuda {

// How many leading indices satisfy `is_before`, which must hold for a prefix of them.
template <typename Index, typename IsBefore>
KINDLING_HOST_DEVICE Index partition_point(Index count, const IsBefore& is_before) {
  Index first = 0;
  while (count > 0) {
    const Index half = count / 2;
    const bool before = is_before(first + half);
    first += before ? half + 1 : 0;
    count = before ? count - half - 1 : half;
  }
  return first;
}

// One launch serves all the nodes of a level. Each is a job, which owns consecutive tiles from its
// first_tile, and a block finds the job of its tile.
template <typename Job>
struct Jobs {
  KINDLING_HOST_DEVICE int32_t index_of(int64_t tile) const {
    return partition_point(count - 1,
                           [&](int32_t job) { return items[job + 1].first_tile <= tile; });
  }

  const Job* items;
  int32_t count;
  int64_t tile_count;
};

}  // namespace kindling::cuda
