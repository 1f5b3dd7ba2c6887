#include "cpu/predict/tree_tops.h"

#include <algorithm>
#include <optional>

#include "cpu/predict/byte_kernels.h"
#include "cpu/predict/category_place.h"

namespace kindling {
namespace {

// What the tops cost, in steps of a walk.
constexpr int64_t steps_per_column = 2;
constexpr int64_t steps_per_group = 40;

// Gives the index of a column in a short list.
int32_t find_or_append(std::vector<int32_t>& list, int32_t column) {
  const auto index = std::find(list.begin(), list.end(), column) - list.begin();
  if (index == size_of(list)) list.push_back(column);
  return static_cast<int32_t>(index);
}

// Fills one tree's lane of its group.
class TopCompiler {
 public:
  TopCompiler(const Forest& forest, const std::vector<NumberIndex>& dictionaries, int64_t index,
              TreeTops& tops)
      : forest_(forest),
        dictionaries_(dictionaries),
        tree_(forest.trees()[index]),
        tops_(tops),
        group_(tops.groups[index / TreeTops::group_trees]),
        lane_(index % TreeTops::group_trees) {}

  // Returns the steps that the top saves a typical row.
  int32_t run() {
    auto& nodes = group_.exits[lane_];  // the node that each path so far leads to
    nodes[0] = tree_.root;
    int32_t saved = std::min(tree_.depth, TreeTops::levels);
    for (int32_t level = 0; level < TreeTops::levels; ++level) {
      const int32_t level_bit = 1 << level;
      for (int32_t path = 0; path < level_bit; ++path) {
        const Node& node = forest_.nodes()[nodes[path]];
        int32_t& left = nodes[path];
        int32_t& right = nodes[path + level_bit];

        // Both branches stay at a leaf, and at a split that is left to the walk.
        right = left;
        if (node.is_leaf()) continue;
        if (!add_split(node, level_bit + path)) {
          saved = std::min(saved, level);
          continue;
        }
        const bool default_left = forest_.is_default_left(node);
        left = node.child + (default_left ? 0 : 1);
        right = node.child + (default_left ? 1 : 0);
      }
    }
    std::transform(nodes.begin(), nodes.end(), group_.values[lane_].begin(),
                   [&](int32_t node) { return forest_.nodes()[node].limit; });
    tops_.remaining_depth = std::max(tops_.remaining_depth, tree_.depth - saved);
    return saved;
  }

 private:
  // Gives false if the tables cannot hold the split.
  bool add_split(const Node& split, int32_t position) {
    return split.is_categorical() ? add_categories(split, position)
                                  : add_threshold(split, position);
  }

  bool add_threshold(const Node& split, int32_t position) {
    const ByteColumns::Test test = tops_.columns.test_of(split);
    const int32_t column = find_or_append(tops_.used_columns, test.column);
    group_.splits[position].selector[lane_] =
        static_cast<uint8_t>(column | (forest_.is_default_left(split) ? 0 : 0x80));
    group_.splits[position].limit[lane_] = TreeTops::signed_code(test.code - 1);
    return column < TreeTops::max_columns;
  }

  bool add_categories(const Node& split, int32_t position) {
    const std::optional<int32_t> first_code = first_code_of(split.slot);
    if (!first_code) return false;
    group_.splits[position].limit[lane_] = INT8_MAX;  // which no number passes
    group_.category_branches.resize(tops_.category_code_count);
    std::vector<int32_t> members = member_places(forest_, split, dictionaries_[split.slot]);
    if (!forest_.is_default_left(split)) members.push_back(missing_place);
    for (const int32_t place : members) {
      TreeTops::CategoryBranches& branches = group_.category_branches[*first_code + place];
      branches.bytes[position / 8][lane_] |= 1 << (position % 8);
    }
    return true;
  }

  // Numbers a column's codes when it is first met, if there is room.
  std::optional<int32_t> first_code_of(int32_t slot) {
    for (const TreeTops::CategoryColumn& known : tops_.category_columns) {
      if (known.slot == slot) return known.first_code;
    }
    const int32_t first = tops_.category_code_count;
    const int32_t end = first + place_count(dictionaries_[slot]);
    if (end > TreeTops::max_category_codes ||
        size_of(tops_.category_columns) == TreeTops::max_category_columns) {
      return std::nullopt;
    }
    tops_.category_columns.push_back({slot, dictionaries_[slot], first});
    tops_.category_code_count = end;
    return first;
  }

  const Forest& forest_;
  const std::vector<NumberIndex>& dictionaries_;  // by slot
  const ForestTree& tree_;
  TreeTops& tops_;
  TreeTops::Group& group_;
  int64_t lane_;
};

}  // namespace

std::unique_ptr<const TreeTops> TreeTops::build(const Forest& forest, InstructionSet set) {
  const int64_t trees = size_of(forest.trees());
  // Stumps would not repay a group's memory.
  if (!can_run_byte_kernels(set) || size_of(forest.nodes()) < 7 * trees) return nullptr;
  auto tops = std::make_unique<TreeTops>(TreeTops{ByteColumns(forest), {}, {}, 0, 0, {}});
  tops->groups.resize((trees + group_trees - 1) / group_trees);
  const std::vector<NumberIndex> dictionaries = forest.codes_by_slot();
  int64_t saved = 0;
  for (int64_t index = 0; index < trees; ++index) {
    saved += TopCompiler(forest, dictionaries, index, *tops).run();
    if (size_of(tops->used_columns) > max_columns) return nullptr;
  }
  for (Group& group : tops->groups) {
    if (!group.category_branches.empty()) group.category_branches.resize(tops->category_code_count);
  }
  const int64_t columns = size_of(tops->used_columns) + size_of(tops->category_columns);
  if (saved <= steps_per_column * columns + steps_per_group * size_of(tops->groups)) return nullptr;
  return tops;
}

}  // namespace kindling
