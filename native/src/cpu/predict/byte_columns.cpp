#include "cpu/predict/byte_columns.h"

#include <algorithm>
#include <limits>

namespace kindling {
namespace {

ByteColumns::Line padding_line() {
  ByteColumns::Line line{};
  line.thresholds.fill(std::numeric_limits<float>::infinity());
  return line;
}

}  // namespace

ByteColumns::ByteColumns(const Forest& forest) : thresholds_(forest.slots().size()) {
  for (const Node& node : forest.nodes()) {
    if (node.is_leaf() || node.is_categorical()) continue;
    thresholds_[node.slot].push_back(Forest::threshold_of(node));
  }
  for (int32_t slot = 0; slot < forest.slots().size(); ++slot) {
    first_columns_.push_back(size());
    std::vector<float>& thresholds = thresholds_[slot];
    std::sort(thresholds.begin(), thresholds.end());
    thresholds.erase(std::unique(thresholds.begin(), thresholds.end()), thresholds.end());
    thresholds.shrink_to_fit();
    for (int64_t first = 0; first < size_of(thresholds); first += capacity) {
      const int64_t count = std::min<int64_t>(capacity, size_of(thresholds) - first);
      columns_.push_back({slot, static_cast<int32_t>(count), static_cast<int32_t>(lines_.size()),
                          static_cast<int32_t>(heap_lines_.size())});
      add_lines(columns_.back(), &thresholds[first]);
      add_heap(columns_.back(), &thresholds[first]);
    }
  }
  first_columns_.push_back(size());
}

void ByteColumns::add_lines(const Column& column, const float* thresholds) {
  const int32_t count = column.threshold_count;
  lines_.resize(lines_.size() + (column.has_one_line() ? 1 : count / 16 + 2), padding_line());
  Line* first = &lines_[column.first_line];
  Line* rest = column.has_one_line() ? first : first + 1;
  for (int32_t index = 0; index < count; ++index) {
    rest[index / 16].thresholds[index % 16] = thresholds[index];
    const bool ends_line = index % 16 == 15;
    if (rest != first && ends_line) first->thresholds[index / 16] = thresholds[index];
  }
}

// The rank of a threshold, from one, is its path from the root, then a one, and then zeros.
void ByteColumns::add_heap(const Column& column, const float* thresholds) {
  const int32_t places = 1 << bits_to_count(column.threshold_count + 1);
  heap_lines_.resize(heap_lines_.size() + (places + 15) / 16, padding_line());
  for (int32_t rank = 1; rank <= column.threshold_count; ++rank) {
    const int32_t place = (places + rank) / (2 * (rank & -rank));
    heap_lines_[column.first_heap_line + place / 16].thresholds[place % 16] = thresholds[rank - 1];
  }
}

ByteColumns::Test ByteColumns::test_of(const Node& split) const {
  const std::vector<float>& thresholds = thresholds_[split.slot];
  const auto index = static_cast<int32_t>(
      std::lower_bound(thresholds.begin(), thresholds.end(), Forest::threshold_of(split)) -
      thresholds.begin());
  return {first_column(split.slot) + index / capacity, index % capacity + 2};
}

}  // namespace kindling
