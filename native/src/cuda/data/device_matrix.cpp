#include "cuda/data/device_matrix.h"

#include <numeric>

#include "cuda/data/binning.h"
#include "data/batch_blocks.h"

namespace kindling::cuda {
namespace {

std::vector<float> cuts_by_slot(const Cuts& cuts) {
  std::vector<float> values(cuts.slot_count());
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    const Span<const float> own = cuts.values(feature);
    std::copy(own.begin(), own.end(), values.begin() + cuts.first_slot(feature));
  }
  return values;
}

std::vector<int64_t> count_entries(const Source& source, Executor& executor) {
  std::vector<int64_t> offsets(source.rows() + 1);
  BatchBlocks blocks(executor);
  source.read([&](const Batch& batch) {
    int64_t* counts = &offsets[batch.first_row()] + 1;
    blocks.for_each_row(batch,
                        [&](int64_t row, auto entries, int32_t) { counts[row] = entries.size(); });
  });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  return offsets;
}

// Writes a row's present values in the order of their features, which is that of their slots.
void pack_row(const Batch& batch, int64_t row, std::vector<float>& scratch,
              Span<SparseEntry> entries) {
  int64_t count = 0;
  const auto add = [&](int32_t feature, float value) {
    if (count == entries.size()) Source::refuse_change();
    entries[count++] = {feature, value};
  };
  if (batch.is_sparse()) {
    batch.for_each_entry(row, add);
    std::sort(entries.begin(), entries.begin() + count,
              [](SparseEntry first, SparseEntry second) { return first.feature < second.feature; });
  } else {
    scratch.resize(batch.columns());
    const float* values = batch.read_rows(row, row + 1, scratch.data());
    for (int32_t feature = 0; feature < batch.columns(); ++feature) {
      if (!std::isnan(values[feature])) add(feature, values[feature]);
    }
  }
  if (count != entries.size()) Source::refuse_change();
}

}  // namespace

DeviceMatrix::DeviceMatrix(const Source& source, const Cuts& cuts, Stream& stream,
                           Executor& executor, int64_t chunk_values)
    : layout_(cuts, stream.device()),
      rows_(source.rows()),
      features_(stream.to_device(layout_.features)),
      groups_(stream.to_device(layout_.groups)),
      cuts_(stream.to_device(cuts_by_slot(cuts))) {
  StreamPair streams(stream.device());
  if (layout_.sparse) {
    fill_sparse_rows(source, streams, executor, chunk_values);
  } else {
    fill_panels(source, streams, executor, chunk_values);
  }
  streams.wait();
}

MatrixView DeviceMatrix::view() const {
  return {rows_,
          static_cast<int32_t>(features_.size()),
          static_cast<int32_t>(groups_.size()),
          features_.data(),
          groups_.data(),
          cuts_.data(),
          words_.data(),
          row_offsets_.data(),
          slots_.data()};
}

void DeviceMatrix::fill_panels(const Source& source, StreamPair& streams, Executor& executor,
                               int64_t chunk_values) {
  words_ = DeviceArray<uint32_t>(rows_ * layout_.row_words());
  const int64_t columns = source.columns();
  const int64_t chunk_rows = std::max<int64_t>(1, chunk_values / columns);
  source.read([&](const Batch& batch) {
    for (int64_t first = 0; first < batch.rows(); first += chunk_rows) {
      const int64_t rows = std::min(chunk_rows, batch.rows() - first);
      Stream& stream = streams.next();
      auto* staged = stream.pinned<float>(rows * columns);
      executor.run_blocks(
          rows, BatchBlocks::rows_in_block(columns), [&](int64_t begin, int64_t end, int32_t) {
            float* block = staged + begin * columns;
            const float* values = batch.read_rows(first + begin, first + end, block);
            if (values != block) std::copy_n(values, (end - begin) * columns, block);
          });
      bin_rows(stream, view(), layout_.row_words(),
               stream.upload_to_scratch(staged, rows * columns), batch.first_row() + first, rows);
    }
  });
}

void DeviceMatrix::fill_sparse_rows(const Source& source, StreamPair& streams, Executor& executor,
                                    int64_t chunk_values) {
  const std::vector<int64_t> offsets = count_entries(source, executor);
  row_offsets_ = streams.next().to_device(offsets);
  slots_ = DeviceArray<int32_t>(offsets.back());
  std::vector<std::vector<float>> scratch(executor.thread_count());
  source.read([&](const Batch& batch) {
    const int64_t* starts = &offsets[batch.first_row()];
    for (int64_t first = 0, last = 0; first < batch.rows(); first = last) {
      last = std::lower_bound(starts + first + 1, starts + batch.rows(),
                              starts[first] + chunk_values) -
             starts;
      const int64_t count = starts[last] - starts[first];
      Stream& stream = streams.next();
      auto* staged = stream.pinned<SparseEntry>(count);
      executor.run_blocks(last - first, 1024, [&](int64_t begin, int64_t end, int32_t thread) {
        for (int64_t row = first + begin; row < first + end; ++row) {
          pack_row(batch, row, scratch[thread],
                   {staged + (starts[row] - starts[first]), starts[row + 1] - starts[row]});
        }
      });
      bin_entries(stream, view(), stream.upload_to_scratch(staged, count), count,
                  slots_.data() + starts[first]);
    }
  });
}

}  // namespace kindling::cuda
