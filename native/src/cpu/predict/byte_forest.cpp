#include "cpu/predict/byte_forest.h"

#include <algorithm>
#include <utility>

namespace kindling {
namespace {

class TreeCompiler {
 public:
  TreeCompiler(const Forest& forest, const ForestTree& tree, ByteForest& output)
      : forest_(forest), tree_(tree), output_(output) {}

  ByteTree run() {
    if (tree_.node_count >= 2 * ByteForest::max_leaves || !find_tests()) return {};
    ByteTree result{tree_.depth,
                    (tree_.node_count + 1) / 2,
                    size_of(output_.levels),
                    size_of(output_.chunks),
                    size_of(output_.level_columns),
                    size_of(output_.sets),
                    size_of(output_.values)};
    state_of(tree_.root);
    while (!next_splits_.empty()) add_level(std::exchange(next_splits_, {}));
    for (int32_t index = 0; index < tree_.leaf_size; ++index) {
      for (const int32_t leaf : leaves_) {
        output_.values.push_back(forest_.view().leaf_values(tree_, leaf)[index]);
      }
    }
    return result;
  }

 private:
  bool find_tests() {
    tests_.resize(tree_.node_count);
    for (int32_t index = 0; index < tree_.node_count; ++index) {
      const Node& node = forest_.nodes()[tree_.root + index];
      if (node.is_leaf()) continue;
      std::optional<ByteColumns::Test> test = node.is_categorical()
                                                  ? output_.columns.categorical_test(forest_, node)
                                                  : output_.columns.numeric_test(node);
      if (!test) return false;
      tests_[index] = std::move(*test);
    }
    return true;
  }

  // Numbers a node of the next level.
  uint8_t state_of(int32_t node) {
    if (forest_.nodes()[node].is_leaf()) {
      leaves_.push_back(node);
      return static_cast<uint8_t>(ByteForest::max_leaves - leaves_.size());
    }
    next_splits_.push_back(node);
    return static_cast<uint8_t>(next_splits_.size() - 1);
  }

  void add_level(const std::vector<int32_t>& splits) {
    const auto count = static_cast<int32_t>(splits.size());
    const int64_t first_set = size_of(output_.sets);
    std::vector<ByteChunk> chunks((count + 15) / 16);
    std::vector<int32_t> columns;
    for (int32_t rank = 0; rank < count; ++rank) {
      const Node& split = forest_.nodes()[splits[rank]];
      const ByteColumns::Test& test = tests_[splits[rank] - tree_.root];
      const bool default_left = forest_.is_default_left(split);
      ByteChunk& chunk = chunks[rank / 16];
      chunk.selector[rank % 16] = byte_selector(find_or_append(columns, test.column), default_left);
      chunk.limit[rank % 16] = test.limit;
      chunk.left[rank % 16] = state_of(split.child + (default_left ? 0 : 1));
      chunk.right[rank % 16] = state_of(split.child + (default_left ? 1 : 0));
      add_sets(static_cast<uint8_t>(rank), test.members);
    }
    add_differences(chunks);
    output_.level_columns.insert(output_.level_columns.end(), columns.begin(), columns.end());
    output_.levels.push_back({count, static_cast<int32_t>(columns.size()),
                              static_cast<int32_t>(size_of(output_.sets) - first_set)});
  }

  void add_sets(uint8_t rank, const std::vector<uint8_t>& members) {
    int32_t first_code = -1;
    for (const uint8_t code : members) {
      const int32_t start_of_half = code & 0x80;
      if (start_of_half != first_code) {
        first_code = start_of_half;
        output_.sets.push_back({{}, rank, static_cast<uint8_t>(first_code)});
      }
      output_.sets.back().bits[(code - first_code) / 8] |= 1 << (code % 8);
    }
  }

  void add_differences(const std::vector<ByteChunk>& chunks) {
    ByteChunk previous{};
    for (const ByteChunk& chunk : chunks) {
      for (int32_t index = 0; index < 16; ++index) {
        previous.selector[index] ^= chunk.selector[index];
        previous.limit[index] ^= chunk.limit[index];
        previous.left[index] ^= chunk.left[index];
        previous.right[index] ^= chunk.right[index];
      }
      output_.chunks.push_back(std::exchange(previous, chunk));
    }
  }

  const Forest& forest_;
  const ForestTree& tree_;
  ByteForest& output_;
  std::vector<ByteColumns::Test> tests_;  // by node, from the root
  std::vector<int32_t> next_splits_;
  std::vector<int32_t> leaves_;
};

}  // namespace

ByteForest::ByteForest(const Forest& forest) : columns(forest) {
  for (const ForestTree& tree : forest.trees()) {
    trees.push_back(TreeCompiler(forest, tree, *this).run());
  }
}

}  // namespace kindling
