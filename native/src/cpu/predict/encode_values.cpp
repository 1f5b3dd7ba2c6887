// Encodes a value at a time, for sparse rows and for a single row.
#include "cpu/predict/byte_kernels.h"

#if defined(KINDLING_INTRINSICS)
#include <algorithm>

#include "cpu/predict/byte_codes.h"

namespace kindling {
namespace {

using namespace byte_codes;

KINDLING_INTRINSICS void encode_entry(const ByteColumns& columns, int32_t slot, float value,
                                      ByteGroup* group, int64_t row) {
  const int32_t end = columns.first_column(slot + 1);
  for (int32_t index = columns.first_column(slot); index < end; ++index) {
    group[index].codes[row] = encode(columns, columns[index], value);
  }
}

KINDLING_INTRINSICS void encode_used_columns(const TreeTops& tops, Row row,
                                             uint8_t* __restrict numbers,
                                             uint16_t* __restrict categories) {
  const auto value_in = [row](const ByteColumns::Column& column) {
    return row.values[row.features == nullptr ? column.slot : row.features[column.slot]];
  };
  for (const int32_t index : tops.used_columns) {
    const ByteColumns::Column& column = tops.columns[index];
    *numbers++ = encode_number(tops.columns.lines(column), column.has_one_line(), value_in(column));
  }
  for (const TreeTops::CategoryColumn& used : tops.category_columns) {
    const ByteColumns::Column& column = tops.columns[used.column];
    const uint8_t code = encode_category(tops.columns.dictionary(column), value_in(column));
    *categories++ = static_cast<uint16_t>(used.first_code + (code ^ missing_code));
  }
}

}  // namespace

void encode_row(const TreeTops& tops, Row row, TreeTops::Codes& codes) {
  encode_used_columns(tops, row, codes.numbers.data(), codes.categories.data());
}

void encode_entries(const ByteColumns& columns, const NumberIndex& slots, const Batch& batch,
                    int64_t begin, int64_t end, ByteGroup* groups) {
  for (int64_t first = begin; first < end; first += group_rows, groups += columns.size()) {
    for (ByteGroup& group : Span<ByteGroup>(groups, columns.size())) group.codes.fill(missing_code);
    for (int64_t row = first; row < std::min(end, first + group_rows); ++row) {
      batch.for_each_entry(row, [&](int32_t feature, float value) {
        const int32_t slot = slots.find(feature);
        if (slot >= 0) encode_entry(columns, slot, value, groups, row - first);
      });
    }
  }
}

}  // namespace kindling
#endif
