#pragma once

#include <vector>

#include "predict/node.h"
#include "predict/number_index.h"
#include "tree/tree.h"

namespace kindling {

struct TreeRange {
  int64_t begin;
  int64_t end;

  int64_t size() const { return end - begin; }
};

// Trees as flat arrays that any device can walk. Each tree's nodes lie together, breadth first,
// without those that the root does not reach. Building it is one pass over the nodes.
class Forest {
 public:
  Forest(Span<const Tree* const> trees, int64_t feature_count, int32_t output_count);

  int64_t feature_count() const { return feature_count_; }
  int32_t output_count() const { return output_count_; }
  const std::vector<ForestTree>& trees() const { return trees_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  bool has_categories() const { return !sets_.empty(); }

  int64_t node_count(TreeRange range) const {
    if (range.size() == 0) return 0;
    const ForestTree& last = trees_[range.end - 1];
    return last.root + last.node_count - trees_[range.begin].root;
  }

  // What a split was made from. Values below the threshold go left, and the codes go right.
  bool is_default_left(const Node& split) const;
  static float threshold_of(const Node& split);
  std::vector<int32_t> codes_of(const Node& split) const;

  // The codes that any split names.
  std::vector<NumberIndex> codes_by_slot() const;

  // The features that a row must hold for a walk: those that splits use, so that wide data costs
  // little, or all if most are used, so that a dense row serves as it stands.
  const NumberIndex& slots() const { return slots_; }
  bool has_all_features() const { return slots_.size() == feature_count_; }

  // Gives use(the arrays of a ForestView, in its order).
  template <typename Use>
  auto with_arrays(const Use& use) const {
    return use(trees_, nodes_, node_ids_, vector_values_, sets_, set_words_);
  }

  // place(array) gives where each array is: a device passes the address of its own copy.
  template <typename Place>
  ForestView view(const Place& place) const {
    return with_arrays([&](const auto&... arrays) { return ForestView{place(arrays)...}; });
  }
  ForestView view() const {
    return view([](const auto& array) { return array.data(); });
  }

 private:
  void add_tree(const Tree& tree);
  Node make_split(const Tree& tree, int32_t id, int32_t child);
  int32_t add_set(Span<const int32_t> codes, bool default_left);
  void assign_slots();

  int64_t feature_count_;
  int32_t output_count_;
  NumberIndex slots_;
  std::vector<ForestTree> trees_;
  std::vector<Node> nodes_;
  std::vector<int32_t> node_ids_;
  std::vector<float> vector_values_;
  std::vector<CategorySet> sets_;
  std::vector<uint32_t> set_words_;
};

}  // namespace kindling
