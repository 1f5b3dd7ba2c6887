#include "predict/forest.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "math/bits.h"

namespace kindling {
namespace {

constexpr float infinity = std::numeric_limits<float>::infinity();

// Membership cannot be predicted, so each code is written, and kept or not.
std::vector<int32_t> list_members(Span<const uint32_t> bitset) {
  std::vector<int32_t> codes(32 * bitset.size());
  int64_t count = 0;
  for (int32_t code = 0; code < size_of(codes); ++code) {
    codes[count] = code;
    count += test_bit(bitset.data(), code);
  }
  codes.resize(count);
  return codes;
}

}  // namespace

Forest::Forest(Span<const Tree* const> trees, int64_t feature_count, int32_t output_count)
    : feature_count_(feature_count), output_count_(output_count) {
  int64_t node_count = 0;
  for (const Tree* tree : trees) node_count += tree->node_count();
  nodes_.reserve(node_count);
  node_ids_.reserve(node_count);
  for (const Tree* tree : trees) add_tree(*tree);
  assign_slots();
}

bool Forest::is_default_left(const Node& split) const {
  return split.is_categorical() ? sets_[split.set_index()].default_left : split.sign > 0;
}

float Forest::threshold_of(const Node& split) {
  return split.sign > 0 ? split.limit : -std::nextafter(split.limit, -infinity);
}

std::vector<int32_t> Forest::codes_of(const Node& split) const {
  const CategorySet& set = sets_[split.set_index()];
  const uint32_t* words = set_words_.data() + set.first_word;
  if (set.is_list) return {words, words + set.word_count};
  return list_members({words, set.word_count});
}

std::vector<NumberIndex> Forest::codes_by_slot() const {
  std::vector<std::vector<int32_t>> lists(slots_.size());
  std::vector<std::vector<uint32_t>> bitsets(slots_.size());
  for (const Node& node : nodes_) {
    if (!node.is_categorical()) continue;
    const CategorySet& set = sets_[node.set_index()];
    const uint32_t* words = set_words_.data() + set.first_word;
    if (set.is_list) {
      lists[node.slot].insert(lists[node.slot].end(), words, words + set.word_count);
      continue;
    }
    std::vector<uint32_t>& bitset = bitsets[node.slot];
    if (size_of(bitset) < set.word_count) bitset.resize(set.word_count);
    for (int32_t word = 0; word < set.word_count; ++word) bitset[word] |= words[word];
  }
  std::vector<NumberIndex> codes;
  codes.reserve(slots_.size());
  for (int32_t slot = 0; slot < slots_.size(); ++slot) {
    for (const int32_t code : list_members(bitsets[slot])) lists[slot].push_back(code);
    codes.push_back(lists[slot].empty() ? NumberIndex() : NumberIndex(std::move(lists[slot])));
  }
  return codes;
}

void Forest::add_tree(const Tree& tree) {
  const auto queued = [&] { return static_cast<int32_t>(node_ids_.size()); };
  ForestTree flat{queued(), 0, 0, tree.output, tree.leaf_size, size_of(vector_values_)};
  node_ids_.push_back(0);
  for (int32_t node = flat.root, level_end = queued(); node < queued(); ++node) {
    if (node == level_end) {
      ++flat.depth;
      level_end = queued();
    }
    const int32_t id = node_ids_[node];
    const float* values = &tree.leaf_values[int64_t{id} * tree.leaf_size];
    for (int32_t output = 0; tree.leaf_size > 1 && output < tree.leaf_size; ++output) {
      vector_values_.push_back(tree.weight * values[output]);
    }
    if (tree.is_leaf(id)) {
      nodes_.push_back({0, std::numeric_limits<float>::quiet_NaN(), tree.weight * *values, node});
      continue;
    }
    nodes_.push_back(make_split(tree, id, queued()));
    const bool default_left = tree.default_left[id] != 0;
    node_ids_.push_back(default_left ? tree.left_children[id] : tree.right_children[id]);
    node_ids_.push_back(default_left ? tree.right_children[id] : tree.left_children[id]);
  }
  flat.node_count = queued() - flat.root;
  trees_.push_back(flat);
}

Node Forest::make_split(const Tree& tree, int32_t id, int32_t child) {
  const int32_t feature = tree.features[id];
  const bool default_left = tree.default_left[id] != 0;
  if (tree.categorical[id] != 0) {
    return {feature, 0, bit_cast<float>(add_set(tree.categories_of(id), default_left)), child};
  }
  const float threshold = tree.thresholds[id];
  if (default_left) return {feature, 1, threshold, child};
  return {feature, -1, std::nextafter(-threshold, infinity), child};
}

int32_t Forest::add_set(Span<const int32_t> codes, bool default_left) {
  const auto count = static_cast<int32_t>(
      std::lower_bound(codes.begin(), codes.end(), category_limit) - codes.begin());
  const int32_t bitset_words = count == 0 ? 1 : codes[count - 1] / 32 + 2;
  const bool is_list = bitset_words > 16 + 2 * count;
  const int64_t first = size_of(set_words_);
  if (is_list) {
    set_words_.insert(set_words_.end(), codes.begin(), codes.begin() + count);
  } else {
    set_words_.resize(first + bitset_words);
    for (const int32_t code : codes.subspan(0, count)) set_bit(&set_words_[first], code);
  }
  sets_.push_back({first, is_list ? count : bitset_words, is_list, default_left});
  return static_cast<int32_t>(sets_.size() - 1);
}

void Forest::assign_slots() {
  std::vector<int32_t> used;
  for (const Node& node : nodes_) {
    if (!node.is_leaf()) used.push_back(node.slot);
  }
  slots_ = NumberIndex(std::move(used));
  if (slots_.size() >= (feature_count_ + 1) / 2) {
    std::vector<int32_t> all(feature_count_);
    std::iota(all.begin(), all.end(), 0);
    slots_ = NumberIndex(std::move(all));
    return;
  }
  for (Node& node : nodes_) {
    if (!node.is_leaf()) node.slot = slots_.find(node.slot);
  }
}

}  // namespace kindling
