#include "predict/row_reader.h"

#include <algorithm>
#include <limits>

namespace kindling {
namespace {

constexpr float missing = std::numeric_limits<float>::quiet_NaN();

// Whole rows are read about this many values at a time, so that they stay in the cache.
constexpr int64_t scratch_values = 16384;

void grow(std::vector<float>& values, int64_t count) {
  if (size_of(values) < count) values.resize(count, missing);
}

}  // namespace

Rows RowReader::read(int64_t begin, int64_t end) {
  const int64_t count = end - begin;
  const int64_t width = forest_.slots().size();
  grow(values_, count * width);
  if (batch_.is_sparse()) {
    read_sparse(begin, end);
  } else if (forest_.has_all_features()) {
    return {batch_.read_rows(begin, end, values_.data()), count, width};
  } else {
    read_dense(begin, end);
  }
  return {values_.data(), count, width};
}

Rows RowReader::read_unchecked(int64_t begin, int64_t end) {
  if (batch_.needs_scratch() || !forest_.has_all_features()) return read(begin, end);
  return {batch_.read_rows(begin, begin, nullptr), end - begin, batch_.columns()};
}

// Undoing the last block costs its entries, where clearing would cost rows times slots.
void RowReader::read_sparse(int64_t begin, int64_t end) {
  for (const int64_t place : written_) values_[place] = missing;
  written_.clear();
  const NumberIndex& slots = forest_.slots();
  for (int64_t row = begin; row < end; ++row) {
    batch_.for_each_entry(row, [&](int32_t feature, float value) {
      const int32_t slot = slots.find(feature);
      if (slot < 0) return;
      written_.push_back((row - begin) * slots.size() + slot);
      values_[written_.back()] = value;
    });
  }
}

void RowReader::read_dense(int64_t begin, int64_t end) {
  const NumberIndex& slots = forest_.slots();
  const int64_t columns = batch_.columns();
  const int64_t step = std::clamp<int64_t>(scratch_values / columns, 1, end - begin);
  grow(scratch_, step * columns);
  float* output = values_.data();
  for (int64_t first = begin; first < end; first += step) {
    const int64_t last = std::min(end, first + step);
    const float* row = batch_.read_rows(first, last, scratch_.data());
    for (int64_t index = first; index < last; ++index, row += columns) {
      for (int32_t slot = 0; slot < slots.size(); ++slot) *output++ = row[slots[slot]];
    }
  }
}

}  // namespace kindling
