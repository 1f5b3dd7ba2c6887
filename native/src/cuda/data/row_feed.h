#pragma once

#include "cuda/data/batch_sender.h"
#include "data/source.h"

namespace kindling::cuda {

// What takes rows to a device. The pair's pinned memory serves one table after another.
struct Conveyor {
  Stream& stream;
  StreamPair& chunk_streams;
  Executor& executor;
  int64_t most_chunk_cells = INT64_MAX;
};

// A source's floats, for any number of passes on the device. They cross a chunk at a time for each
// pass, and so never have to fit there, unless they are kept.
class RowFeed {
 public:
  // A sparse form takes 4 bytes a code and 8 a row, and a dense one about a byte a cell.
  static bool suits_sparse_form(double entries_per_row, int64_t columns) {
    return 4 * entries_per_row + 8 < static_cast<double>(columns);
  }

  // The sparse form reads the source once, to count each row's entries.
  RowFeed(const Source& source, bool sparse, const Conveyor& conveyor);

  int64_t rows() const { return source_.rows(); }
  int64_t columns() const { return source_.columns(); }
  bool is_sparse() const { return !offsets_.empty(); }
  const std::vector<int64_t>& offsets() const { return offsets_; }
  int64_t cell_count() const { return is_sparse() ? offsets_.back() : rows() * source_.columns(); }

  // What `keep` takes of the device's memory.
  int64_t bytes() const { return cell_bytes() + size_of(offsets_) * int64_t{sizeof(int64_t)}; }
  bool is_kept() const { return is_kept_; }
  void keep();

  // Calls use(stream, rows) for each part. Its work comes after all that was queued on the
  // conveyor's own stream, and before all that is queued there later.
  void read(FunctionView<void(Stream&, const RowsView&)> use) const;

 private:
  using Send = FunctionView<void(Stream&, const BatchSender&, int64_t begin, int64_t end)>;

  int64_t cell_bytes() const {
    return cell_count() * static_cast<int64_t>(is_sparse() ? sizeof(SparseEntry) : sizeof(float));
  }
  void for_each_chunk(Send send) const;

  const Source& source_;
  Conveyor conveyor_;
  std::vector<int64_t> offsets_;
  bool is_kept_ = false;
  DeviceArray<std::byte> kept_cells_;
  DeviceArray<int64_t> kept_offsets_;
};

}  // namespace kindling::cuda
