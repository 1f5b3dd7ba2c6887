// Encodes a value at a time, for sparse rows and for a single row.
#include "cpu/predict/byte_kernels.h"

#if defined(KINDLING_INTRINSICS)
#include "common/count_reached.h"
#include "cpu/predict/category_place.h"

namespace kindling {
namespace {

// Two steps of 16 comparisons each, where a binary search would take eight dependent ones.
KINDLING_INTRINSICS inline uint8_t encode_number(const ByteColumns::Line* lines, bool one_line,
                                                 float value) {
  const uint32_t first = count_reached(lines[0].thresholds.data(), value);
  const uint32_t reached =
      one_line ? first : 16 * first + count_reached(lines[1 + first].thresholds.data(), value);
  return static_cast<uint8_t>((value == value) + reached);
}

KINDLING_INTRINSICS void set_plane_bits(const ByteColumns& columns, const int32_t* first_planes,
                                        Span<const SlotEntry> entries, RowBits* cells) {
  for (const SlotEntry entry : entries) {
    const uint32_t word = RowBits::word_of(entry.row);
    const uint32_t bit = RowBits::bit_of(entry.row);
    const int32_t end = columns.first_column(entry.slot + 1);
    for (int32_t index = columns.first_column(entry.slot); index < end; ++index) {
      const ByteColumns::Column& column = columns[index];
      uint64_t code = encode_number(columns.lines(column), column.has_one_line(), entry.value);
      for (RowBits& plane : Span<RowBits>(cells + first_planes[index],
                                          first_planes[index + 1] - first_planes[index])) {
        plane.words[word] |= (code % 2) << bit;
        code /= 2;
      }
    }
  }
}

KINDLING_INTRINSICS void encode_used_columns(const TreeTops& tops, Row row,
                                             uint8_t* __restrict numbers,
                                             uint16_t* __restrict categories) {
  const auto value_in = [row](int32_t slot) {
    return row.values[row.features == nullptr ? slot : row.features[slot]];
  };
  for (const int32_t index : tops.used_columns) {
    const ByteColumns::Column& column = tops.columns[index];
    *numbers++ = TreeTops::signed_code(
        encode_number(tops.columns.lines(column), column.has_one_line(), value_in(column.slot)));
  }
  for (const TreeTops::CategoryColumn& column : tops.category_columns) {
    *categories++ = static_cast<uint16_t>(column.first_code +
                                          category_place(column.dictionary, value_in(column.slot)));
  }
}

}  // namespace

void encode_row(const TreeTops& tops, Row row, TreeTops::Codes& codes) {
  encode_used_columns(tops, row, codes.numbers.data(), codes.categories.data());
}

void encode_entries(const ByteColumns& columns, const int32_t* first_planes,
                    Span<const SlotEntry> entries, RowBits* cells) {
  set_plane_bits(columns, first_planes, entries, cells);
}

}  // namespace kindling
#endif
