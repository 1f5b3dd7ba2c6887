// Encodes dense rows a tile at a time: 32 rows of four slots, transposed so that a register holds
// rows of one slot. A column with few thresholds, as most are in wide or low-cardinality data, then
// compares each threshold with many rows at once and searches for nothing.
#include "cpu/predict/byte_kernels.h"

#if defined(KINDLING_INTRINSICS)
#include <algorithm>

#include "common/prefetch.h"
#include "cpu/predict/byte_codes.h"
#include "cpu/predict/vectors.h"

namespace kindling {
namespace {

using namespace vectors;
using namespace byte_codes;

constexpr int32_t tile_slots = 4;

struct alignas(32) Tile {
  float values[tile_slots][tile_rows];
};

// What a tile at the edge lacks keeps earlier values, whose codes are not read.
KINDLING_INTRINSICS inline void transpose_tile(const Rows& rows, int32_t first_slot, Tile& tile) {
  const int64_t slots = std::min<int64_t>(tile_slots, rows.width - first_slot);
  if (slots == tile_slots && rows.count == tile_rows) {
    return transpose(rows.values + first_slot, rows.width, tile.values);
  }
  for (int64_t slot = 0; slot < slots; ++slot) {
    for (int64_t row = 0; row < rows.count; ++row) {
      tile.values[slot][row] = rows[row][first_slot + slot];
    }
  }
}

KINDLING_INTRINSICS inline void encode_column(const ByteColumns& columns,
                                              const ByteColumns::Column column, const float* values,
                                              uint8_t* __restrict codes) {
  if (column.dictionary >= 0) {
    const NumberIndex& dictionary = columns.dictionary(column);
    for (int32_t row = 0; row < tile_rows; ++row) {
      codes[row] = encode_category(dictionary, values[row]);
    }
  } else if (column.threshold_count <= most_scanned_thresholds) {
    store(codes, subtract(each(missing_code), scan_negated(columns.thresholds(column),
                                                           column.threshold_count, values)));
  } else {
    const Line* lines = columns.lines(column);
    for (int32_t row = 0; row < tile_rows; ++row) {
      codes[row] = encode_number(lines, false, values[row]);
    }
  }
}

// Encodes up to tile_rows rows, which start at `place` in their group.
KINDLING_INTRINSICS KINDLING_FLATTEN void encode_tiles(const ByteColumns& columns, const Rows rows,
                                                       ByteGroup* group, int64_t place) {
  constexpr int64_t line_values = 16;
  Tile tile{};
  int32_t index = 0;
  for (int32_t first_slot = 0; first_slot < rows.width; first_slot += tile_slots) {
    // Tiles cut across the rows, so the hardware does not see that the next rows will be read.
    const float* next = rows[rows.count] + int64_t{first_slot} * tile_rows;
    for (int64_t offset = 0; offset < int64_t{tile_slots} * tile_rows; offset += line_values) {
      prefetch(next + offset);
    }
    transpose_tile(rows, first_slot, tile);
    for (; index < columns.size() && columns[index].slot - first_slot < tile_slots; ++index) {
      encode_column(columns, columns[index], tile.values[columns[index].slot - first_slot],
                    &group[index].codes[place]);
    }
  }
}

}  // namespace

void encode_rows(const ByteColumns& columns, const Rows& rows, int64_t first_row,
                 ByteGroup* groups) {
  for (int64_t row = 0; row < rows.count; row += tile_rows) {
    const Rows strip{rows[row], std::min<int64_t>(tile_rows, rows.count - row), rows.width};
    encode_tiles(columns, strip, groups + (first_row + row) / group_rows * columns.size(),
                 (first_row + row) % group_rows);
  }
}

}  // namespace kindling
#endif
