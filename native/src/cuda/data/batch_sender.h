#pragma once

#include <cstddef>

#include "common/executor.h"
#include "cuda/data/rows_view.h"
#include "cuda/runtime/stream.h"
#include "data/batch.h"

namespace kindling::cuda {

// The cells of a chunk, for a table of so many. Pinning memory is slow, so a small table takes
// small chunks, and a large one takes enough at a time to keep the threads busy.
inline int64_t chunk_cells_for(int64_t cells) {
  return std::clamp<int64_t>(cells / 64, int64_t{1} << 18, int64_t{1} << 21);
}

// Continues `offsets`, which ends with the number of present values before the batch.
void append_offsets(const Batch& batch, Executor& executor, std::vector<int64_t>& offsets);

// Takes a batch's rows to the device, a chunk at a time. All threads check and stage the values.
class BatchSender {
 public:
  // `offsets` starts at the batch's first row. If it is null, the rows go in the dense form.
  BatchSender(const Batch& batch, const int64_t* offsets, Executor& executor)
      : batch_(batch), offsets_(offsets), executor_(executor) {}

  // A chunk has one row, and as many more as keep it within so many cells.
  int64_t end_of_chunk(int64_t begin, int64_t cells) const;

  // Gives the rows' cells in the stream's pinned memory.
  Span<const std::byte> stage(Stream& stream, int64_t begin, int64_t end) const;

  // Gives the rows in the stream's scratch memory.
  RowsView send(Stream& stream, int64_t begin, int64_t end) const;

 private:
  int64_t first_cell(int64_t row) const {
    return offsets_ != nullptr ? offsets_[row] : (batch_.first_row() + row) * batch_.columns();
  }
  void stage_values(int64_t begin, int64_t end, float* values) const;
  void stage_entries(int64_t begin, int64_t end, SparseEntry* entries) const;

  const Batch& batch_;
  const int64_t* offsets_;
  Executor& executor_;
};

}  // namespace kindling::cuda
