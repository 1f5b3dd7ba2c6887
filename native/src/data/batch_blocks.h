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
    const int64_t rows = std::clamp<int64_t>((1 << 16) / columns, 1, most_rows);
    return rows < 16 ? rows : rows - rows % 16;  // whole vectors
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
          batch.rows(), sparse_rows, [&](int64_t begin, int64_t end, int32_t thread) {
            for_each_sparse_row(batch, begin, end, [&](int64_t row, Span<const Entry> entries) {
              visit(row, entries, thread);
            });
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

  // Calls visit(row, entries) in that way, on this thread, for rows begin to end of a sparse batch.
  template <typename Visit>
  static void for_each_sparse_row(const Batch& batch, int64_t begin, int64_t end,
                                  const Visit& visit) {
    std::vector<Entry> entries;
    for (; begin < end; begin += sparse_rows) {
      const int64_t block_end = std::min(end, begin + sparse_rows);
      const bool are_plain = batch.are_plain(begin, block_end);
      for (int64_t row = begin; row < block_end; ++row) {
        visit(row, are_plain ? copy_entries(batch.plain_row(row), entries)
                             : check_and_sort_entries(batch, row, entries));
      }
    }
  }

 private:
  static constexpr int64_t sparse_rows = 512;

  static Span<const Entry> copy_entries(Batch::PlainRow row, std::vector<Entry>& room) {
    if (size_of(room) < row.size) room.resize(2 * row.size);
    Entry* entries = room.data();
    for (int64_t index = 0; index < row.size; ++index) {
      entries[index] = {row.columns[index], row.values[index]};
    }
    return {entries, row.size};
  }

  static Span<const Entry> check_and_sort_entries(const Batch& batch, int64_t row,
                                                  std::vector<Entry>& entries) {
    entries.clear();
    batch.for_each_entry(row, [&](int32_t column, float value) {
      entries.push_back({column, value});
    });
    const auto is_before = [](Entry first, Entry second) { return first.column < second.column; };
    if (!std::is_sorted(entries.begin(), entries.end(), is_before)) {
      std::sort(entries.begin(), entries.end(), is_before);
    }
    return entries;
  }

  Executor& executor_;
  std::vector<Buffer<float>> scratch_;
};

}  // namespace kindling
