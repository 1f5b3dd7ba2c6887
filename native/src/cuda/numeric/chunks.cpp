#include "cuda/numeric/chunks.h"

#include "cuda/runtime/sizes.h"
#include "numeric/arithmetic.h"

namespace kindling::cuda {

void for_each_chunk(const numeric::Table& table, int64_t width, Executor& executor,
                    StreamPair& streams, FunctionView<void(Stream&, const PinnedTiles&)> use) {
  constexpr int64_t chunk_values = int64_t{1} << 22;
  const int64_t chunk_rows = numeric::tiled_size(divide_up(chunk_values, width), 1);
  Stream* stream = nullptr;
  float* tiles = nullptr;
  table.source().read([&](const Batch& batch) {
    for (int64_t begin = 0; begin < batch.rows();) {
      const int64_t filled = (batch.first_row() + begin) % chunk_rows;
      const int64_t first_row = batch.first_row() + begin - filled;
      const int64_t rows = std::min(chunk_rows, table.rows() - first_row);
      if (filled == 0) {
        stream = &streams.next();
        tiles = stream->pinned<float>(numeric::tiled_size(rows, table.columns()));
        table.pad_tiles(rows, tiles);
      }
      const int64_t count = std::min(batch.rows() - begin, rows - filled);
      table.for_each_block(batch, begin, begin + count, executor,
                           [&](const numeric::Block& block, int32_t) {
                             table.write_tiles(block, block.first_row - first_row, tiles);
                           });
      begin += count;
      if (filled + count == rows) use(*stream, {first_row, rows, tiles});
    }
  });
  streams.wait();
}

}  // namespace kindling::cuda
