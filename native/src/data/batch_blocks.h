#pragma once

#include <cmath>
#include <vector>

#include "common/buffer.h"
#include "common/executor.h"
#include "common/span.h"
#include "data/batch.h"

namespace kindling {

// Reads batches in parallel, in blocks of rows that fit a core's cache.
class BatchBlocks {
 public:
  static constexpr int64_t most_rows = 512;

  struct Entry {
    int32_t column;
    float value;
  };

  explicit BatchBlocks(Executor& executor)
      : executor_(executor), scratch_(executor.thread_count()) {}

  static int64_t rows_in_block(int64_t columns) {
    return std::clamp<int64_t>((1 << 16) / columns, 1, most_rows);
  }

  // Calls use(begin, end, values, thread), with the block's rows as Batch::read_rows gives them.
  template <typename Use>
  void for_each_block(const Batch& batch, const Use& use) {
    const int64_t block = rows_in_block(batch.columns());
    executor_.run_blocks(batch.rows(), block, [&](int64_t begin, int64_t end, int32_t thread) {
      scratch_[thread].ensure(block * batch.columns());
      use(begin, end, batch.read_rows(begin, end, scratch_[thread].data()), thread);
    });
  }

  // Calls visit(row, entries, thread) for each row, with its present values by ascending column.
  template <typename Visit>
  void for_each_row(const Batch& batch, const Visit& visit) {
    const auto columns = static_cast<int32_t>(batch.columns());
    if (batch.is_sparse()) {
      return executor_.run_blocks(
          batch.rows(), 1024, [&](int64_t row, int64_t end, int32_t thread) {
            for (std::vector<Entry> entries; row < end; ++row, entries.clear()) {
              batch.for_each_entry(row, [&](int32_t column, float value) {
                entries.push_back({column, value});
              });
              const auto is_before = [](Entry first, Entry second) {
                return first.column < second.column;
              };
              if (!std::is_sorted(entries.begin(), entries.end(), is_before)) {
                std::sort(entries.begin(), entries.end(), is_before);
              }
              visit(row, Span<const Entry>(entries), thread);
            }
          });
    }
    for_each_block(batch, [&](int64_t row, int64_t end, const float* values, int32_t thread) {
      for (std::vector<Entry> entries; row < end; ++row, values += columns, entries.clear()) {
        for (int32_t column = 0; column < columns; ++column) {
          if (!std::isnan(values[column])) entries.push_back({column, values[column]});
        }
        visit(row, Span<const Entry>(entries), thread);
      }
    });
  }

 private:
  Executor& executor_;
  std::vector<Buffer<float>> scratch_;
};

}  // namespace kindling
