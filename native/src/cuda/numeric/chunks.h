#pragma once

#include "common/executor.h"
#include "cuda/runtime/stream.h"
#include "numeric/table.h"

namespace kindling::cuda {

// Consecutive rows as tiles, in a stream's pinned memory. The first row starts a tile.
struct PinnedTiles {
  int64_t first_row;
  int64_t rows;
  const float* values;
};

// Makes one pass, in chunks that take the two streams in turn: the host's threads fill one while
// the other is copied and worked on. `width` is the most numbers that the work needs for a row.
// It waits for all the work.
void for_each_chunk(const numeric::Table& table, int64_t width, Executor& executor,
                    StreamPair& streams, FunctionView<void(Stream&, const PinnedTiles&)> use);

}  // namespace kindling::cuda
