#pragma once

#include <algorithm>
#include <cstdint>

namespace kindling {

// Fixed ranges of the rows, each partitioned alone, as a distributed worker's rows are.
//
// Deep in a tree, a node's rows are so far apart that each needs its own cache line of a column.
// Taking all the nodes of a short range together lets them share those lines.
class Shards {
 public:
  // Each shard records every node, so a tree that may be huge gets few.
  Shards(int64_t rows, int32_t threads, int64_t max_leaves) : rows_(rows) {
    const int64_t per_thread = std::clamp<int64_t>(rows / threads / cached_rows, 1, 64);
    const int64_t affordable = std::max<int64_t>(4, (1 << 19) / std::min(max_leaves, rows + 1));
    count_ = static_cast<int32_t>(
        std::clamp<int64_t>(rows / fewest_rows, 1, std::min(threads * per_thread, affordable)));
  }

  int64_t rows() const { return rows_; }
  int32_t count() const { return count_; }
  int64_t size(int64_t shard) const { return end(shard) - begin(shard); }
  int64_t end(int64_t shard) const { return shard + 1 == count_ ? rows_ : begin(shard + 1); }

  // A multiple of 64, so that a word of a bitmap has a cache line of a column.
  int64_t begin(int64_t shard) const { return rows_ * shard / count_ / 64 * 64; }

 private:
  static constexpr int64_t fewest_rows = 2048;
  static constexpr int64_t cached_rows = 1 << 15;

  int64_t rows_;
  int32_t count_;
};

}  // namespace kindling
