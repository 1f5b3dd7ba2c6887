#include "cuda/data/row_feed.h"

namespace kindling::cuda {

RowFeed::RowFeed(const Source& source, bool sparse, const Conveyor& conveyor)
    : source_(source), conveyor_(conveyor) {
  if (!sparse) return;
  offsets_.reserve(source.rows() + 1);
  offsets_.push_back(0);
  source.read([&](const Batch& batch) { append_offsets(batch, conveyor.executor, offsets_); });
}

void RowFeed::keep() {
  kept_offsets_ = conveyor_.stream.to_device(offsets_);
  kept_cells_ = DeviceArray<std::byte>(cell_bytes());
  std::byte* next = kept_cells_.data();
  for_each_chunk([&](Stream& stream, const BatchSender& sender, int64_t begin, int64_t end) {
    const Span<const std::byte> staged = sender.stage(stream, begin, end);
    stream.upload(staged.data(), staged.size(), next);
    next += staged.size();
  });
  is_kept_ = true;
}

void RowFeed::read(FunctionView<void(Stream&, const RowsView&)> use) const {
  if (is_kept_) {
    return use(conveyor_.stream, {0, rows(), static_cast<int32_t>(source_.columns()), 0,
                                  cell_count(), kept_cells_.data(), kept_offsets_.data()});
  }
  conveyor_.stream.wait();
  for_each_chunk([&](Stream& stream, const BatchSender& sender, int64_t begin, int64_t end) {
    use(stream, sender.send(stream, begin, end));
  });
}

void RowFeed::for_each_chunk(Send send) const {
  const int64_t cells = std::min(chunk_cells_for(cell_count()), conveyor_.most_chunk_cells);
  StreamPair& streams = conveyor_.chunk_streams;
  try {
    source_.read([&](const Batch& batch) {
      const BatchSender sender(batch, is_sparse() ? &offsets_[batch.first_row()] : nullptr,
                               conveyor_.executor);
      for (int64_t begin = 0, end = 0; begin < batch.rows(); begin = end) {
        end = sender.end_of_chunk(begin, cells);
        send(streams.next(), sender, begin, end);
      }
    });
  } catch (...) {
    streams.wait();  // or the work of a broken pass could land after that of the next
    throw;
  }
  streams.wait();
}

}  // namespace kindling::cuda
