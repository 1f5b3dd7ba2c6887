#include "cuda/data/batch_sender.h"

#include <cmath>
#include <numeric>

#include "data/source.h"

namespace kindling::cuda {
namespace {

constexpr int64_t sparse_block_rows = 256;

// Calls visit(feature, value) for a row's present values, in any order.
template <typename Visit>
void for_each_present(const Batch& batch, int64_t row, std::vector<float>& scratch,
                      const Visit& visit) {
  if (batch.is_sparse()) return batch.for_each_entry(row, visit);
  scratch.resize(batch.columns());
  const float* values = batch.read_rows(row, row + 1, scratch.data());
  for (int32_t feature = 0; feature < batch.columns(); ++feature) {
    if (!std::isnan(values[feature])) visit(feature, values[feature]);
  }
}

void pack_row(const Batch& batch, int64_t row, std::vector<float>& scratch,
              Span<SparseEntry> entries) {
  int64_t count = 0;
  for_each_present(batch, row, scratch, [&](int32_t feature, float value) {
    if (count == entries.size()) Source::refuse_change();
    entries[count++] = {feature, value};
  });
  if (count != entries.size()) Source::refuse_change();
  const auto is_before = [](SparseEntry first, SparseEntry second) {
    return first.feature < second.feature;
  };
  if (!std::is_sorted(entries.begin(), entries.end(), is_before)) {
    std::sort(entries.begin(), entries.end(), is_before);
  }
}

}  // namespace

void append_offsets(const Batch& batch, Executor& executor, std::vector<int64_t>& offsets) {
  const int64_t first = size_of(offsets);
  offsets.resize(first + batch.rows());
  executor.run_blocks(batch.rows(), sparse_block_rows, [&](int64_t row, int64_t end, int32_t) {
    for (std::vector<float> scratch; row < end; ++row) {
      int64_t count = 0;
      for_each_present(batch, row, scratch, [&](int32_t, float) { ++count; });
      offsets[first + row] = count;
    }
  });
  std::partial_sum(offsets.begin() + first - 1, offsets.end(), offsets.begin() + first - 1);
}

int64_t BatchSender::end_of_chunk(int64_t begin, int64_t cells) const {
  const int64_t most_rows = std::min(batch_.rows() - begin, cells);
  const int64_t rows = partition_point(most_rows, [&](int64_t row) {
    return first_cell(begin + row + 1) - first_cell(begin) <= cells;
  });
  return begin + std::max<int64_t>(rows, 1);
}

Span<const std::byte> BatchSender::stage(Stream& stream, int64_t begin, int64_t end) const {
  const int64_t cell_bytes = offsets_ != nullptr ? sizeof(SparseEntry) : sizeof(float);
  const int64_t bytes = (first_cell(end) - first_cell(begin)) * cell_bytes;
  auto* staged = stream.pinned<std::byte>(bytes);
  if (offsets_ != nullptr) {
    stage_entries(begin, end, reinterpret_cast<SparseEntry*>(staged));
  } else if (bytes > 0) {
    stage_values(begin, end, reinterpret_cast<float*>(staged));
  }
  return {staged, bytes};
}

RowsView BatchSender::send(Stream& stream, int64_t begin, int64_t end) const {
  const Span<const std::byte> staged = stage(stream, begin, end);
  return {batch_.first_row() + begin,
          end - begin,
          static_cast<int32_t>(batch_.columns()),
          first_cell(begin),
          first_cell(end) - first_cell(begin),
          stream.upload_to_scratch(staged.data(), staged.size()),
          offsets_ != nullptr ? stream.send_to_scratch(Span(offsets_ + begin, end - begin + 1))
                              : nullptr};
}

void BatchSender::stage_values(int64_t begin, int64_t end, float* values) const {
  constexpr int64_t block_values = 1 << 13;
  const int64_t columns = batch_.columns();
  executor_.run_blocks(end - begin, divide_up(block_values, columns),
                       [&](int64_t first, int64_t last, int32_t) {
                         float* block = values + first * columns;
                         const float* read = batch_.read_rows(begin + first, begin + last, block);
                         if (read != block) std::copy_n(read, (last - first) * columns, block);
                       });
}

void BatchSender::stage_entries(int64_t begin, int64_t end, SparseEntry* entries) const {
  executor_.run_blocks(end - begin, sparse_block_rows, [&](int64_t first, int64_t last, int32_t) {
    std::vector<float> scratch;
    for (int64_t row = begin + first; row < begin + last; ++row) {
      pack_row(batch_, row, scratch,
               {entries + (offsets_[row] - offsets_[begin]), offsets_[row + 1] - offsets_[row]});
    }
  });
}

}  // namespace kindling::cuda
