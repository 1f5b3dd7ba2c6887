#pragma once

#include <vector>

#include "common/buffer.h"
#include "common/executor.h"
#include "common/span.h"
#include "data/source.h"
#include "data/targets.h"

namespace kindling::numeric {

// Consecutive rows with no missing value, row-major.
struct Block {
  int64_t first_row;
  int64_t rows;
  const float* values;
};

// This worker's rows as these models see them: what a sparse row omits is zero, a missing value is
// an error, and for the cosine distance each row has length one.
class Table {
 public:
  static constexpr int64_t most_block_rows = 128;

  using BlockUse = FunctionView<void(const Block&, int32_t thread)>;

  // Sparse rows must come from a CheckedSource.
  Table(const Source& source, const Targets& targets,
        KindlingDistance distance = KINDLING_DISTANCE_EUCLIDEAN);

  int64_t rows() const { return source_.rows(); }
  int64_t columns() const { return source_.columns(); }
  const Source& source() const { return source_; }
  const Targets& targets() const { return targets_; }
  int64_t block_rows() const;

  // Gives rows begin to end of a batch, in the caller's own memory or else in `scratch`.
  Block read(const Batch& batch, int64_t begin, int64_t end, Buffer<float>& scratch) const;

  // These read blocks in parallel.
  void for_each_block(const Batch& batch, int64_t begin, int64_t end, Executor& executor,
                      BlockUse use) const;
  void for_each_block(Executor& executor, BlockUse use) const;

  // Makes a pass that reads only these rows, which ascend.
  std::vector<float> copy_rows(Span<const int64_t> rows) const;

  // Writes a block to tiles, from row `place` of those.
  void write_tiles(const Block& block, int64_t place, float* tiles) const;

  // Fills up the last tile of this many rows with zeros.
  void pad_tiles(int64_t rows, float* tiles) const;

 private:
  const Source& source_;
  const Targets& targets_;
  bool unit_rows_;
};

}  // namespace kindling::numeric
