#pragma once

#include <optional>
#include <vector>

#include "cpu/score/coded_rows.h"
#include "tree/tree.h"

namespace kindling {

// A tree as the steps that would grow it. All rows start in leaf 0, and step i moves those of one
// leaf whose code passes its test to the new leaf i + 1.
struct CodedTree {
  struct Step {
    int32_t leaf;
    int32_t feature;

    // A number passes if its code is from `first` to `first + span`. The missing code is last, so
    // the side without it is always such a range.
    uint16_t first;
    uint16_t span;

    // A category passes if its code is in the bitset that starts at this word.
    int64_t first_word;

    bool has_set() const { return first_word >= 0; }
  };

  // Nothing if codes cannot decide a split, as with a model that was trained on other cuts.
  static std::optional<CodedTree> of(const Tree& tree, const Cuts& cuts, const CodedRows& rows);

  int32_t leaf_count() const { return static_cast<int32_t>(steps.size()) + 1; }

  int32_t output;
  int32_t leaf_size;
  std::vector<Step> steps;
  std::vector<uint32_t> set_words;
  std::vector<float> values;  // a plane for each output, by leaf, with the tree's weight applied
};

}  // namespace kindling
