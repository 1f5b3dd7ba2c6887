// One value's code in a ByteColumns column, less 128.
#pragma once

#include "common/count_reached.h"
#include "cpu/predict/byte_columns.h"

namespace kindling::byte_codes {

using Line = ByteColumns::Line;

constexpr uint8_t missing_code = 0x80;

// Two steps of 16 comparisons each, where a binary search would take eight dependent ones.
KINDLING_INTRINSICS inline uint8_t encode_number(const Line* lines, bool one_line, float value) {
  const uint32_t first = count_reached(lines[0].thresholds.data(), value);
  const uint32_t reached =
      one_line ? first : 16 * first + count_reached(lines[1 + first].thresholds.data(), value);
  return static_cast<uint8_t>(missing_code + (value == value) + reached);
}

inline uint8_t encode_category(const NumberIndex& dictionary, float value) {
  const int32_t code = dictionary.find(category_code(value)) + 2;
  return static_cast<uint8_t>(missing_code + (value == value ? code : 0));
}

KINDLING_INTRINSICS inline uint8_t encode(const ByteColumns& columns,
                                          const ByteColumns::Column& column, float value) {
  return column.dictionary >= 0
             ? encode_category(columns.dictionary(column), value)
             : encode_number(columns.lines(column), column.has_one_line(), value);
}

}  // namespace kindling::byte_codes
