#include "cpu/numeric/tiles.h"

namespace kindling::numeric {

Tiles::Tiles(const Table& table, Executor& executor, bool hold)
    : table_(table), executor_(executor) {
  if (!hold || table.rows() == 0) return;
  held_.ensure(tiled_size(table.rows(), table.columns()));
  table.for_each_block(executor, [&](const Block& block, int32_t) {
    table.write_tiles(block, block.first_row, held_.data());
  });
  table.pad_tiles(table.rows(), held_.data());
}

void Tiles::for_each(FunctionView<void(const Tile&, int32_t thread)> use) const {
  const int64_t columns = table_.columns();
  const auto visit = [&](int64_t first_row, int64_t rows, const float* tiles, int32_t thread) {
    for (int64_t row = 0; row < rows; row += tile_rows) {
      const auto count = static_cast<int32_t>(std::min<int64_t>(tile_rows, rows - row));
      use({first_row + row, count, tiles + row * columns}, thread);
    }
  };
  if (held_.size() > 0) {
    return executor_.run_blocks(table_.rows(), 4 * table_.block_rows(),
                                [&](int64_t begin, int64_t end, int32_t thread) {
                                  visit(begin, end - begin, &held_[begin * columns], thread);
                                });
  }
  std::vector<Buffer<float>> scratch(executor_.thread_count());
  table_.for_each_block(executor_, [&](const Block& block, int32_t thread) {
    scratch[thread].ensure(tiled_size(block.rows, columns));
    table_.write_tiles(block, 0, scratch[thread].data());
    table_.pad_tiles(block.rows, scratch[thread].data());
    visit(block.first_row, block.rows, scratch[thread].data(), thread);
  });
}

}  // namespace kindling::numeric
