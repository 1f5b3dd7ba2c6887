#include "cpu/train/shard_partition.h"

#include "common/read_ahead.h"
#include "cpu/train/partition_kernel.h"

namespace kindling {
namespace {

// A node is a bitmap if it has one in so many of the rows. A split needs one more of them.
constexpr int64_t bitmap_share = 16;
constexpr int64_t most_bitmaps = bitmap_share + 1;

void add_to_rows(Span<const uint32_t> rows, float value, float* margins) {
  read_ahead(
      rows.size(), [&](int64_t index) { return rows[index]; },
      [&](int64_t, uint32_t row) { margins[row] += value; });
}

}  // namespace

ShardPartition::ShardPartition(int64_t first_row, int64_t rows, InstructionSet set)
    : first_row_(static_cast<uint32_t>(first_row)),
      rows_(rows),
      words_(words_for(rows)),
      set_(set),
      bitmaps_(most_bitmaps * words_),
      ids_(2 * (rows + list_overshoot)) {}

void ShardPartition::start_root() {
  free_bitmaps_.clear();
  for (int64_t index = most_bitmaps - 1; index > 0; --index) {
    free_bitmaps_.push_back(bitmaps_.data() + index * words_);
  }
  listed_ = 0;
  int64_t count = 0;
  run_vectorised(set_, [&] {
    for (const uint64_t word : root_bitmap()) count += count_bits(word);
  });
  nodes_.assign(1, in_best_form(bitmaps_.data(), count));
}

uint64_t* ShardPartition::take_bitmap() {
  uint64_t* bitmap = free_bitmaps_.back();
  free_bitmaps_.pop_back();
  return bitmap;
}

ShardPartition::Node ShardPartition::in_best_form(uint64_t* bitmap, int64_t count) {
  if (count * bitmap_share > rows_) return {bitmap, nullptr, count};
  uint32_t* ids = ids_.data() + listed_;
  if (count > 0) listed_ += list_set_bits({bitmap, words_}, first_row_, set_, ids);
  free_bitmaps_.push_back(bitmap);
  return {nullptr, ids, count};
}

uint32_t* ShardPartition::in_other_array(uint32_t* id) {
  const int64_t length = ids_.size() / 2;
  return id < ids_.data() + length ? id + length : id - length;
}

bool ShardPartition::is_read(int32_t node, Position position) const {
  return position == (nodes_[node].bitmap == nullptr ? nodes_[node].count : words_);
}

int64_t ShardPartition::read(int32_t node, Position& position, Span<uint32_t> ids) const {
  const Node& rows = nodes_[node];
  if (rows.bitmap == nullptr) {
    const int64_t count = std::min(ids.size(), rows.count - position);
    std::copy_n(rows.ids + position, count, ids.data());
    position += count;
    return count;
  }
  const int64_t sure_to_fit = rows.count <= ids.size() ? words_ : ids.size() / word_bits;
  const Span<const uint64_t> words{rows.bitmap + position,
                                   std::min(words_ - position, sure_to_fit)};
  const auto first = static_cast<uint32_t>(first_row_ + position * word_bits);
  position += words.size();
  return list_set_bits(words, first, set_, ids.data());
}

void ShardPartition::split(int32_t node, int32_t left_child, const Route& route) {
  if (size_of(nodes_) < left_child + 2) nodes_.resize(left_child + 2);
  const Node parent = nodes_[node];
  if (parent.bitmap == nullptr) {
    uint32_t* ids = in_other_array(parent.ids);
    const int64_t left = parent.count == 0 ? 0 : partition_rows(parent.list(), route, set_, ids);
    nodes_[left_child] = {nullptr, ids, left};
    nodes_[left_child + 1] = {nullptr, ids + left, parent.count - left};
    return;
  }
  uint64_t* right_bitmap = take_bitmap();
  const int64_t right =
      partition_bitmap({parent.bitmap, words_}, first_row_, route, set_, right_bitmap);
  nodes_[left_child] = in_best_form(parent.bitmap, parent.count - right);
  nodes_[left_child + 1] = in_best_form(right_bitmap, right);
}

void ShardPartition::add_value(int32_t node, float value, float* margins) {
  const Node& rows = nodes_[node];
  if (rows.bitmap == nullptr) return add_to_rows(rows.list(), value, margins);
  add_masked_values(rows.bitmap, rows.bitmap, value, value, set_, {margins + first_row_, rows_});
}

void ShardPartition::add_values(int32_t node, const Route& route, float left, float right,
                                float* margins) {
  const Node& rows = nodes_[node];
  if (rows.bitmap == nullptr) {
    return add_routed_values(rows.list(), route, left, right, set_, margins);
  }
  uint64_t* sides = free_bitmaps_.back();
  route.find_sides({rows.bitmap, words_}, first_row_, set_, sides);
  add_masked_values(rows.bitmap, sides, left, right, set_, {margins + first_row_, rows_});
}

}  // namespace kindling
