#pragma once

#include <vector>

#include "common/bitmap.h"
#include "common/buffer.h"
#include "cpu/train/route.h"

namespace kindling {

// Which of a range of rows are in which node.
//
// A node with a good share of the rows is a bitmap of them. Its split reads a column in order, 64
// rows at a time, and moves nothing. That costs the same however few its rows are, so a smaller
// node is a list of ids, and its split costs only its own rows.
class alignas(64) ShardPartition {
 public:
  // How far a reader has come in a node.
  using Position = int64_t;

  // A reader with less room than this may be given nothing.
  static constexpr int64_t least_room = 8 * word_bits;

  ShardPartition(int64_t first_row, int64_t rows, InstructionSet set);

  // To start a tree, fill the root's bitmap and then call start_root.
  Span<uint64_t> root_bitmap() { return {bitmaps_.data(), words_}; }
  void start_root();

  int64_t count(int32_t node) const { return nodes_[node].count; }

  // Appends the node's next rows to `ids`, and returns how many. It may write list_overshoot more.
  int64_t read(int32_t node, Position& position, Span<uint32_t> ids) const;
  bool is_read(int32_t node, Position position) const;

  // The right child follows the left.
  void split(int32_t node, int32_t left_child, const Route& route);

  // Adds a value to the margins of a node's rows, or one for each side of a route.
  void add_value(int32_t node, float value, float* margins);
  void add_values(int32_t node, const Route& route, float left, float right, float* margins);

 private:
  // A list lies in one of two arrays, and its children's lie at the same places in the other.
  struct Node {
    Span<uint32_t> list() const { return {ids, count}; }

    uint64_t* bitmap;  // null for a list
    uint32_t* ids;
    int64_t count;
  };

  uint64_t* take_bitmap();
  Node in_best_form(uint64_t* bitmap, int64_t count);
  uint32_t* in_other_array(uint32_t* id);

  uint32_t first_row_;
  int64_t rows_;
  int64_t words_;
  InstructionSet set_;
  Buffer<uint64_t> bitmaps_;
  std::vector<uint64_t*> free_bitmaps_;
  Buffer<uint32_t> ids_;  // two arrays, end to end
  int64_t listed_ = 0;    // how much of them the lists take
  std::vector<Node> nodes_;
};

}  // namespace kindling
