#include "data/batch.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "common/copy_strided.h"
#include "common/error.h"

namespace kindling {
namespace {

constexpr float not_a_number = std::numeric_limits<float>::quiet_NaN();
constexpr float infinity = std::numeric_limits<float>::infinity();

bool bit_at(const void* bits, int64_t index) {
  return ((static_cast<const uint8_t*>(bits)[index >> 3] >> (index & 7)) & 1) != 0;
}

// Calls use(read), where read(element) gives an element of the column in its own type.
template <typename Use>
void with_element_reader(const KindlingColumn& column, const Use& use) {
  const auto as = [&](auto zero) {
    const auto* values = static_cast<const decltype(zero)*>(column.values);
    use([values](int64_t element) { return values[element]; });
  };
  // clang-format off
  switch (column.type) {
    case KINDLING_VALUE_TYPE_FLOAT32: return as(float{});
    case KINDLING_VALUE_TYPE_FLOAT64: return as(double{});
    case KINDLING_VALUE_TYPE_INT8: return as(int8_t{});
    case KINDLING_VALUE_TYPE_INT16: return as(int16_t{});
    case KINDLING_VALUE_TYPE_INT32: return as(int32_t{});
    case KINDLING_VALUE_TYPE_INT64: return as(int64_t{});
    case KINDLING_VALUE_TYPE_UINT8: return as(uint8_t{});
    case KINDLING_VALUE_TYPE_UINT16: return as(uint16_t{});
    case KINDLING_VALUE_TYPE_UINT32: return as(uint32_t{});
    case KINDLING_VALUE_TYPE_UINT64: return as(uint64_t{});
    case KINDLING_VALUE_TYPE_BIT:
      return use([&](int64_t element) { return bit_at(column.values, element); });
  }
  // clang-format on
  fail(KINDLING_STATUS_INVALID_ARGUMENT, "There is no value type ", column.type, ".");
}

// No early exit, so that the loop vectorises.
bool any_infinite(const float* values, int64_t count) {
  int32_t found = 0;
  for (int64_t index = 0; index < count; ++index) found |= std::fabs(values[index]) == infinity;
  return found != 0;
}

}  // namespace

Batch::Batch(const KindlingBatch& view, int64_t columns, int64_t first_row)
    : view_(view), first_row_(first_row) {
  if (view.column_count != columns) {
    fail_at(-1, -1, "The data has ", view.column_count, " features, but ", columns,
            " are expected.");
  }
  require(view.row_count >= 0 && view.row_count <= INT64_MAX / std::max<int64_t>(columns, 1),
          "A batch cannot have ", view.row_count, " rows.");
  if (view.row_count == 0) return;
  switch (view.layout) {
    case KINDLING_LAYOUT_DENSE:
      require(view.values != nullptr || columns == 0, "The batch's values are null.");
      return;
    case KINDLING_LAYOUT_SPARSE:
      require(view.row_offsets != nullptr, "The batch's row offsets are null.");
      require(view.value_count <= 0 || (view.values != nullptr && view.column_indices != nullptr),
              "The batch's values or column indices are null.");
      return;
    case KINDLING_LAYOUT_COLUMNS:
      require(view.columns != nullptr || columns == 0, "The batch's columns are null.");
      for (int64_t index = 0; index < columns; ++index) {
        const KindlingColumn& column = view.columns[index];
        require(column.values != nullptr && column.offset >= 0 && column.stride >= 0, "Column ",
                index, " has null values, or a negative offset or stride.");
      }
      return;
  }
  fail(KINDLING_STATUS_INVALID_ARGUMENT, "There is no layout ", view.layout, ".");
}

const float* Batch::read_rows(int64_t begin, int64_t end, float* scratch) const {
  const int64_t width = columns();
  const int64_t count = (end - begin) * width;
  if (is_sparse()) {
    std::fill_n(scratch, count, not_a_number);
    for (int64_t row = begin; row < end; ++row) {
      float* values = scratch + (row - begin) * width;
      for_each_entry(row, [&](int32_t column, float value) { values[column] = value; });
    }
    return scratch;
  }
  if (view_.layout == KINDLING_LAYOUT_COLUMNS) {
    for (int64_t column = 0; column < width; ++column) {
      read_column(column, begin, end, scratch + column, width);
    }
    return scratch;
  }

  const float* values = view_.values + begin * width;
  if (const float missing = view_.missing; !std::isnan(missing)) {
    std::replace_copy(values, values + count, scratch, missing, not_a_number);
    values = scratch;
  }
  if (any_infinite(values, count)) {
    const int64_t index =
        std::find_if(values, values + count, [](float value) { return std::isinf(value); }) -
        values;
    refuse_infinity(begin + index / width, index % width);
  }
  return values;
}

void Batch::read_column(int64_t column, int64_t begin, int64_t end, float* output,
                        int64_t stride) const {
  const KindlingColumn source =
      view_.layout == KINDLING_LAYOUT_COLUMNS
          ? view_.columns[column]
          : KindlingColumn{
                KINDLING_VALUE_TYPE_FLOAT32, view_.values, nullptr, column, columns(), nullptr, 0};
  // Integers that index a dictionary are not the user's numbers, so none of them means missing.
  const bool indices = source.lookup != nullptr && source.type != KINDLING_VALUE_TYPE_FLOAT32;
  const float missing = indices ? not_a_number : view_.missing;

  // Most columns are plain floats, which need only a copy and two loops that vectorise.
  if (source.type == KINDLING_VALUE_TYPE_FLOAT32 && source.validity == nullptr &&
      source.lookup == nullptr && stride == 1) {
    const float* first = static_cast<const float*>(source.values) + source.offset;
    const int64_t count = end - begin;
    copy_strided(first + begin * source.stride, source.stride, count, output);
    if (!std::isnan(missing)) std::replace(output, output + count, missing, not_a_number);
    if (!any_infinite(output, count)) return;
  }

  const auto look_up = [&](int64_t row, double index) {
    if (!(index >= 0 && index < static_cast<double>(source.lookup_count)) ||
        index != std::floor(index)) {
      fail_at(first_row_ + row, column, "The code ", index, " is not one of the column's ",
              source.lookup_count, " categories.");
    }
    return source.lookup[static_cast<int64_t>(index)];
  };

  with_element_reader(source, [&](auto read) {
    for (int64_t row = begin; row < end; ++row, output += stride) {
      const int64_t element = source.offset + row * source.stride;
      const bool valid = source.validity == nullptr || bit_at(source.validity, element);
      float value = valid ? static_cast<float>(read(element)) : not_a_number;
      if (value == missing) value = not_a_number;
      if (source.lookup != nullptr && !std::isnan(value)) {
        value = look_up(row, static_cast<double>(read(element)));
      }
      if (std::isinf(value)) refuse_infinity(row, column);
      *output = value;
    }
  });
}

bool Batch::are_plain(int64_t begin, int64_t end) const {
  const int64_t* offsets = view_.row_offsets;
  const int64_t first = offsets[begin];
  const int64_t last = offsets[end];
  if (first < 0 || last > view_.value_count || last < first) return false;
  if (last - first > INT32_MAX) return false;
  if (!std::is_sorted(offsets + begin, offsets + end + 1)) return false;

  // These loops ignore the rows, so that they vectorise.
  const int32_t* indices = view_.column_indices;
  const float* values = view_.values;
  const float missing = view_.missing;
  const auto width = static_cast<uint32_t>(std::min<int64_t>(columns(), INT32_MAX));
  int32_t faults = 0;
  for (int64_t entry = first; entry < last; ++entry) {
    faults |= static_cast<uint32_t>(indices[entry]) >= width;
    faults |= !(std::fabs(values[entry]) < infinity);
    faults |= values[entry] == missing;
  }
  const auto falls_at = [=](int64_t entry) { return indices[entry] <= indices[entry - 1]; };
  int32_t falls = 0;
  for (int64_t entry = first + 1; entry < last; ++entry) falls += falls_at(entry);

  // A column may fall only where a row starts.
  for (int64_t row = begin; row < end; ++row) {
    if (first < offsets[row] && offsets[row] < offsets[row + 1]) falls -= falls_at(offsets[row]);
  }
  return faults == 0 && falls == 0;
}

void Batch::check_entries(int64_t row) const {
  const int64_t begin = view_.row_offsets[row];
  const int64_t end = view_.row_offsets[row + 1];
  if (begin < 0 || end < begin || end > view_.value_count) {
    fail_at(first_row_ + row, -1, "The row's offsets are ", begin, " and ", end,
            ", but they must ascend within the ", view_.value_count, " values.");
  }
  bool ascending = true;
  for (int64_t entry = begin; entry < end; ++entry) {
    const int32_t column = view_.column_indices[entry];
    if (column < 0 || column >= columns()) {
      fail_at(first_row_ + row, -1, "The column index ", column, " is outside the ", columns(),
              " columns.");
    }
    const float value = view_.values[entry];
    if (std::isinf(value) && value != view_.missing) refuse_infinity(row, column);
    ascending &= entry == begin || view_.column_indices[entry - 1] < column;
  }
  if (ascending) return;

  std::vector<int32_t> sorted(view_.column_indices + begin, view_.column_indices + end);
  std::sort(sorted.begin(), sorted.end());
  const auto repeated = std::adjacent_find(sorted.begin(), sorted.end());
  if (repeated != sorted.end()) fail_at(first_row_ + row, *repeated, "The entry is given twice.");
}

void Batch::refuse_infinity(int64_t row, int64_t column) const {
  fail_at(first_row_ + row, column,
          "The value is infinite, or too large for float32. Use NaN for a missing value.");
}

}  // namespace kindling
