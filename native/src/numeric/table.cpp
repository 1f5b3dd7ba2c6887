#include "numeric/table.h"

#include <cmath>

#include "common/error.h"
#include "numeric/arithmetic.h"
#include "numeric/checked_source.h"
#include "numeric/matrix.h"

namespace kindling::numeric {
namespace {

void check_complete(const Block& block, int64_t columns) {
  const float* end = block.values + block.rows * columns;
  int32_t found = 0;  // no early exit, so that the loop vectorises
  for (const float* value = block.values; value < end; ++value) found |= std::isnan(*value);
  if (found == 0) return;
  const int64_t index =
      std::find_if(block.values, end, [](float value) { return std::isnan(value); }) - block.values;
  refuse_missing(block.first_row + index / columns, index % columns);
}

void write_unit_rows(const Block& block, int64_t columns, float* output) {
  for (int64_t row = 0; row < block.rows; ++row, output += columns) {
    const float* values = block.values + row * columns;
    const double length = std::sqrt(
        sum_terms(columns, [=](int64_t column) { return math::square<double>(values[column]); }));
    if (length == 0) {
      fail_at(block.first_row + row, -1, "Every feature is zero, so it has no cosine distance.");
    }
    const double factor = 1 / length;
    for (int64_t column = 0; column < columns; ++column) {
      output[column] = static_cast<float>(values[column] * factor);
    }
  }
}

}  // namespace

Table::Table(const Source& source, const Targets& targets, KindlingDistance distance)
    : source_(source), targets_(targets), unit_rows_(distance == KINDLING_DISTANCE_COSINE) {
  require(unit_rows_ || distance == KINDLING_DISTANCE_EUCLIDEAN, "There is no distance ", distance,
          ".");
  if (columns() < 1) fail_at(-1, -1, "The data has no features.");
}

int64_t Table::block_rows() const { return columns() <= 4096 ? most_block_rows : tile_rows; }

Block Table::read(const Batch& batch, int64_t begin, int64_t end, Buffer<float>& scratch) const {
  const int64_t count = (end - begin) * columns();
  if (unit_rows_ || batch.needs_scratch()) scratch.ensure(count);
  Block block{batch.first_row() + begin, end - begin, scratch.data()};
  if (batch.is_sparse()) {
    std::fill_n(scratch.data(), count, 0.0F);
    for (int64_t row = begin; row < end; ++row) {
      float* values = scratch.data() + (row - begin) * columns();
      batch.for_each_entry(row, [=](int32_t column, float value) { values[column] = value; });
    }
  } else {
    block.values = batch.read_rows(begin, end, scratch.data());
  }
  check_complete(block, columns());
  if (unit_rows_) {
    write_unit_rows(block, columns(), scratch.data());
    block.values = scratch.data();
  }
  return block;
}

void Table::for_each_block(const Batch& batch, int64_t begin, int64_t end, Executor& executor,
                           BlockUse use) const {
  std::vector<Buffer<float>> scratch(executor.thread_count());
  executor.run_blocks(end - begin, block_rows(), [&](int64_t first, int64_t last, int32_t thread) {
    use(read(batch, begin + first, begin + last, scratch[thread]), thread);
  });
}

void Table::for_each_block(Executor& executor, BlockUse use) const {
  source_.read([&](const Batch& batch) { for_each_block(batch, 0, batch.rows(), executor, use); });
}

std::vector<float> Table::copy_rows(Span<const int64_t> rows) const {
  std::vector<float> values;
  if (rows.empty()) return values;
  Buffer<float> scratch;
  const int64_t* next = rows.begin();
  source_.read([&](const Batch& batch) {
    for (; next != rows.end() && *next < batch.first_row() + batch.rows(); ++next) {
      const int64_t row = *next - batch.first_row();
      const float* first = read(batch, row, row + 1, scratch).values;
      values.insert(values.end(), first, first + columns());
    }
  });
  return values;
}

void Table::write_tiles(const Block& block, int64_t place, float* tiles) const {
  const int64_t width = columns();
  const auto write = [&](int64_t row, auto count) {
    const float* from = block.values + row * width;
    float* to = tiles + tile_index(place + row, 0, width);
    for (int64_t column = 0; column < width; ++column, to += tile_rows) {
      float lanes[count];
      for (int32_t lane = 0; lane < count; ++lane) lanes[lane] = from[lane * width + column];
      std::copy_n(lanes, count, to);
    }
    return count;
  };
  // Four rows at a time make one store of four.
  for (int64_t row = 0; row < block.rows;) {
    const bool four = (place + row) % 4 == 0 && row + 4 <= block.rows;
    row += four ? write(row, std::integral_constant<int32_t, 4>{})()
                : write(row, std::integral_constant<int32_t, 1>{})();
  }
}

void Table::pad_tiles(int64_t rows, float* tiles) const {
  const int64_t spare = tiled_size(rows, 1) - rows;
  for (int64_t column = 0; spare > 0 && column < columns(); ++column) {
    std::fill_n(tiles + tile_index(rows, column, columns()), spare, 0.0F);
  }
}

}  // namespace kindling::numeric
