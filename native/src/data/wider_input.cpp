#include "data/wider_input.h"

#include <cmath>

#include "common/buffer.h"

namespace kindling {
namespace {

constexpr int64_t cells_in_a_strip = 1 << 22;
constexpr int64_t cells_in_a_block = 1 << 14;  // which one thread takes

int64_t rows_in(int64_t cells, int64_t width) { return std::max<int64_t>(1, cells / width); }

// Gives some rows' values of the columns, row by row.
std::vector<float> pick_columns(const Batch& batch, int64_t begin, int64_t end,
                                Span<const int32_t> columns) {
  const int64_t width = columns.size();
  std::vector<float> picked((end - begin) * width, NAN);
  for (int64_t place = 0; !batch.is_sparse() && place < width; ++place) {
    batch.read_column(columns[place], begin, end, &picked[place], width);
  }
  for (int64_t row = begin; batch.is_sparse() && row < end; ++row) {
    batch.for_each_entry(row, [&](int32_t column, float value) {
      const int64_t place =
          std::lower_bound(columns.begin(), columns.end(), column) - columns.begin();
      if (place < width && columns[place] == column) picked[(row - begin) * width + place] = value;
    });
  }
  return picked;
}

KindlingBatch describe(KindlingLayout layout, int64_t rows, int64_t columns, const float* values) {
  KindlingBatch view{};
  view.layout = layout;
  view.row_count = rows;
  view.column_count = columns;
  view.missing = NAN;
  view.values = values;
  return view;
}

void widen_dense(const Batch& batch, const DerivedColumns& added, Executor& executor,
                 Source::Use use) {
  const int64_t own = batch.columns();
  const int64_t width = own + added.count;
  const int64_t strip_rows = std::min(batch.rows(), rows_in(cells_in_a_strip, width));
  Buffer<float> strip(strip_rows * width);
  for (int64_t first = 0; first < batch.rows(); first += strip_rows) {
    const int64_t rows = std::min(strip_rows, batch.rows() - first);
    const auto fill_block = [&](int64_t begin, int64_t end, int32_t) {
      Buffer<float> scratch((end - begin) * own);
      const float* values = batch.read_rows(first + begin, first + end, scratch.data());
      std::vector<float> sources(added.sources.size());
      for (int64_t row = begin; row < end; ++row, values += own) {
        for (size_t place = 0; place < sources.size(); ++place) {
          sources[place] = values[added.sources[place]];
        }
        float* derived = std::copy_n(values, own, strip.data() + row * width);
        added.derive(batch.first_row() + first + row, sources.data(), derived);
      }
    };
    executor.run_blocks(rows, rows_in(cells_in_a_block, width), fill_block);
    use({describe(KINDLING_LAYOUT_DENSE, rows, width, strip.data()), width,
         batch.first_row() + first});
  }
}

void widen_sparse(const Batch& batch, const DerivedColumns& added, Source::Use use) {
  const auto own = static_cast<int32_t>(batch.columns());
  for (int64_t row = 0; row < batch.rows();) {
    const int64_t first = row;
    std::vector<int64_t> offsets{0};
    std::vector<int32_t> columns;
    std::vector<float> values;
    for (; row < batch.rows() && size_of(values) < cells_in_a_strip; ++row) {
      batch.for_each_entry(row, [&](int32_t column, float value) {
        columns.push_back(column);
        values.push_back(value);
      });
      for (int32_t column = 0; column < added.count; ++column) columns.push_back(own + column);
      values.resize(columns.size());
      added.derive(batch.first_row() + row, pick_columns(batch, row, row + 1, added.sources).data(),
                   &values[values.size() - added.count]);
      offsets.push_back(size_of(values));
    }
    KindlingBatch view =
        describe(KINDLING_LAYOUT_SPARSE, row - first, own + added.count, values.data());
    view.row_offsets = offsets.data();
    view.column_indices = columns.data();
    view.value_count = size_of(values);
    use({view, view.column_count, batch.first_row() + first});
  }
}

}  // namespace

Input widen(const Input& input, DerivedColumns columns, Executor& executor) {
  auto dataset = std::make_shared<Dataset>(input.dataset(), columns.count);
  const auto pass = [input, columns = std::move(columns), &executor](Source::Use use) {
    input.source().read([&](const Batch& batch) {
      batch.is_sparse() ? widen_sparse(batch, columns, use)
                        : widen_dense(batch, columns, executor, use);
    });
  };
  return {dataset, Source(pass, input.source().rows(), dataset->columns())};
}

void read_columns(const Source& source, Span<const int32_t> columns,
                  FunctionView<void(int64_t row, const float* values)> visit) {
  const int64_t block_rows = rows_in(cells_in_a_block, columns.size());
  source.read([&](const Batch& batch) {
    for (int64_t begin = 0; begin < batch.rows(); begin += block_rows) {
      const int64_t end = std::min(batch.rows(), begin + block_rows);
      const std::vector<float> picked = pick_columns(batch, begin, end, columns);
      for (int64_t row = begin; row < end; ++row) {
        visit(batch.first_row() + row, &picked[(row - begin) * columns.size()]);
      }
    }
  });
}

}  // namespace kindling
