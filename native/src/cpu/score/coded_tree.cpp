#include "cpu/score/coded_tree.h"

namespace kindling {
namespace {

// The bins on the side that missing values do not take. False if the threshold is not a cut.
bool describe_range(float threshold, bool default_left, const Codebook& book,
                    CodedTree::Step& step) {
  const int32_t below = book.bins_below(threshold);
  const int32_t first = default_left ? below : 0;
  const int32_t end = default_left ? book.missing_code() : below;
  step.first = static_cast<uint16_t>(first);
  step.span = static_cast<uint16_t>(end - first - 1);
  return below != book.unknown_code() && first < end;
}

// Appends the codes that go right. False if one of the categories has none.
bool append_set(Span<const int32_t> categories, bool default_left, const Codebook& book,
                std::vector<uint32_t>& all_words) {
  const size_t first_word = all_words.size();
  all_words.resize(first_word + book.unknown_code() / 32 + 1);
  uint32_t* words = &all_words[first_word];
  for (const int32_t category : categories)
    set_bit<uint32_t>(words, book.code_of_category(category));
  if (!default_left) set_bit(words, book.missing_code());
  return !test_bit(words, book.unknown_code());
}

}  // namespace

std::optional<CodedTree> CodedTree::of(const Tree& tree, const Cuts& cuts, const CodedRows& rows) {
  CodedTree coded{tree.output, tree.leaf_size, {}, {}, {}};
  coded.steps.reserve(tree.node_count() / 2);
  std::vector<int32_t> nodes{0};  // where each leaf's rows have got to
  nodes.reserve(tree.node_count() / 2 + 1);
  for (int32_t leaf = 0; leaf < size_of(nodes); ++leaf) {
    while (!tree.is_leaf(nodes[leaf])) {
      const int32_t node = nodes[leaf];
      const bool default_left = tree.default_left[node] != 0;
      const Codebook book(cuts, tree.features[node]);
      if (!book.is_coded() || book.is_categorical() != (tree.categorical[node] != 0)) return {};

      Step step{leaf, tree.features[node], 0, 0, -1};
      if (book.is_categorical()) {
        step.first_word = size_of(coded.set_words);
        if (!append_set(tree.categories_of(node), default_left, book, coded.set_words)) return {};
      } else {
        const float threshold = tree.thresholds[node];
        if (rows.reaches_last_cut() && threshold == book.last_cut()) return {};
        if (!describe_range(threshold, default_left, book, step)) return {};
      }
      coded.steps.push_back(step);
      const bool moves_right = step.has_set() || default_left;
      nodes[leaf] = moves_right ? tree.left_children[node] : tree.right_children[node];
      nodes.push_back(moves_right ? tree.right_children[node] : tree.left_children[node]);
    }
  }
  coded.values.reserve(nodes.size() * tree.leaf_size);
  for (int32_t output = 0; output < tree.leaf_size; ++output) {
    for (const int64_t node : nodes) {
      coded.values.push_back(tree.weight * tree.leaf_values[node * tree.leaf_size + output]);
    }
  }
  return coded;
}

}  // namespace kindling
