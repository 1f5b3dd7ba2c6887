#pragma once

#include "math/device.h"

namespace kindling {

// Codes from here on are not all exact in float32, and are in no set.
constexpr int32_t category_limit = 1 << 24;

// The code of a value, or category_limit if it has none. Fractions truncate.
KINDLING_HOST_DEVICE inline int32_t category_code(float value) {
  // As unsigned bits, negative numbers and NaN are all above the limit, so one minimum serves and
  // no branch is needed. Adding zero turns -0 into 0.
  const auto bits = bit_cast<uint32_t>(value + 0.0F);
  const auto limit = bit_cast<uint32_t>(static_cast<float>(category_limit));
  return static_cast<int32_t>(bit_cast<float>(bits < limit ? bits : limit));
}

// The categories that go right, as words of a shared array: a bitset if that is about as small as
// the list of codes, and else the list. Memory thus follows the number of codes, not their size.
struct CategorySet {
  int64_t first_word;
  int32_t word_count;
  bool is_list;
  bool default_left;

  KINDLING_HOST_DEVICE bool contains(const uint32_t* all_words, uint32_t code) const {
    const uint32_t* words = all_words + first_word;
    if (!is_list) {
      // Its last word is zero, and stands for all larger codes.
      const auto last = static_cast<uint32_t>(word_count - 1);
      const uint32_t word = words[code / 32 < last ? code / 32 : last];
      return ((word >> (code % 32)) & 1) != 0;
    }
    // A binary search for the last member that is not above the code.
    for (int32_t count = word_count; count > 1; count -= count / 2) {
      words += words[count / 2] <= code ? count / 2 : 0;
    }
    return *words == code;
  }

  // Whether a value goes the other way from a missing one.
  KINDLING_HOST_DEVICE bool passes(const uint32_t* all_words, float value) const {
    const bool present = value == value;
    return present & (contains(all_words, category_code(value)) == default_left);
  }
};

// A node, in a form whose step needs no branch: next = child + (value * sign >= limit).
//
// `child` is where missing values go, since NaN fails any comparison, and its sibling follows it.
// If that is the right child, the test for "left" is negated: x < t is -x >= next_up(-t).
// A leaf fails the test for every value and is its own child, so walks of unequal length can run
// in step.
struct alignas(16) Node {
  int32_t slot;  // the place of its feature in a row, as Forest::slots numbers them
  float sign;    // 1 or -1; zero for a categorical split; NaN for a leaf
  float limit;   // the bits of its CategorySet's index; a scalar leaf's weighted value
  int32_t child;

  KINDLING_HOST_DEVICE bool is_leaf() const { return sign != sign; }
  KINDLING_HOST_DEVICE bool is_categorical() const { return bit_cast<uint32_t>(sign) == 0; }
  KINDLING_HOST_DEVICE int32_t set_index() const { return bit_cast<int32_t>(limit); }
  KINDLING_HOST_DEVICE bool passes_limit(float value) const { return value * sign >= limit; }
};

struct ForestTree {
  int32_t root;
  int32_t node_count;
  int32_t depth;  // of its deepest leaf
  int32_t output;
  int32_t leaf_size;
  int64_t first_vector_value;  // vector leaves have leaf_size values for each node from the root
};

// A Forest's arrays, on the host or on a device.
struct ForestView {
  const ForestTree* trees;
  const Node* nodes;
  const int32_t* node_ids;  // what the model calls each node
  const float* vector_values;
  const CategorySet* sets;
  const uint32_t* set_words;

  KINDLING_HOST_DEVICE bool passes_set(const Node& node, float value) const {
    return sets[node.set_index()].passes(set_words, value);
  }

  // Whether a value goes to node.child + 1.
  KINDLING_HOST_DEVICE bool passes(const Node& node, float value) const {
    return node.is_categorical() ? passes_set(node, value) : node.passes_limit(value);
  }

  // The tree's leaf_size values at a leaf, with its weight applied.
  KINDLING_HOST_DEVICE const float* leaf_values(const ForestTree& tree, int32_t leaf) const {
    if (tree.leaf_size == 1) return &nodes[leaf].limit;
    return vector_values + tree.first_vector_value + int64_t{leaf - tree.root} * tree.leaf_size;
  }
};

}  // namespace kindling
