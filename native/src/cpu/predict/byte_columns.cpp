#include "cpu/predict/byte_columns.h"

#include <algorithm>
#include <limits>

namespace kindling {

ByteColumns::ByteColumns(const Forest& forest) : thresholds_(forest.slots().size()) {
  for (const Node& node : forest.nodes()) {
    if (node.is_leaf() || node.is_categorical()) continue;
    thresholds_[node.slot].push_back(Forest::threshold_of(node));
  }
  std::vector<NumberIndex> codes = forest.codes_by_slot();
  for (int32_t slot = 0; slot < forest.slots().size(); ++slot) {
    first_columns_.push_back(size());
    std::vector<float>& thresholds = thresholds_[slot];
    std::sort(thresholds.begin(), thresholds.end());
    thresholds.erase(std::unique(thresholds.begin(), thresholds.end()), thresholds.end());
    thresholds.shrink_to_fit();
    for (int64_t first = 0; first < size_of(thresholds); first += capacity) {
      const int64_t count = std::min<int64_t>(capacity, size_of(thresholds) - first);
      add_numeric(slot, {&thresholds[first], count});
    }
    if (codes[slot].size() == 0 || codes[slot].size() > capacity) continue;
    columns_.push_back({slot, static_cast<int32_t>(dictionaries_.size()), 0, 0});
    dictionaries_.push_back(std::move(codes[slot]));
  }
  first_columns_.push_back(size());
}

void ByteColumns::add_numeric(int32_t slot, Span<const float> thresholds) {
  const auto count = static_cast<int32_t>(thresholds.size());
  const Column column{slot, -1, count, static_cast<int32_t>(lines_.size())};
  columns_.push_back(column);
  Line padding{};
  padding.thresholds.fill(std::numeric_limits<float>::infinity());
  lines_.resize(lines_.size() + (column.has_one_line() ? 1 : count / 16 + 2), padding);
  Line* first = &lines_[column.first_line];
  Line* rest = column.has_one_line() ? first : first + 1;
  for (int32_t index = 0; index < count; ++index) {
    rest[index / 16].thresholds[index % 16] = thresholds[index];
    const bool ends_line = index % 16 == 15;
    if (rest != first && ends_line) first->thresholds[index / 16] = thresholds[index];
  }
}

ByteColumns::Test ByteColumns::numeric_test(const Node& split) const {
  const std::vector<float>& thresholds = thresholds_[split.slot];
  const auto index = static_cast<int32_t>(
      std::lower_bound(thresholds.begin(), thresholds.end(), Forest::threshold_of(split)) -
      thresholds.begin());
  return {first_column(split.slot) + index / capacity,
          static_cast<uint8_t>(index % capacity + 1 - 128),
          {}};
}

std::optional<ByteColumns::Test> ByteColumns::categorical_test(const Forest& forest,
                                                               const Node& split) const {
  const int32_t last = first_column(split.slot + 1) - 1;
  if (last < first_column(split.slot) || columns_[last].dictionary < 0) return std::nullopt;
  Test test{last, INT8_MAX, {}};
  for (const int32_t code : forest.codes_of(split)) {
    test.members.push_back(static_cast<uint8_t>(2 + dictionary(columns_[last]).find(code)));
  }
  return test;
}

int32_t find_or_append(std::vector<int32_t>& list, int32_t column) {
  const auto index = std::find(list.begin(), list.end(), column) - list.begin();
  if (index == size_of(list)) list.push_back(column);
  return static_cast<int32_t>(index);
}

}  // namespace kindling
