#include "predict/check_tree.h"

#include <cmath>
#include <vector>

#include "common/error.h"

namespace kindling {
namespace {

class TreeChecker {
 public:
  TreeChecker(const KindlingTree& tree, int64_t index, int64_t feature_count, int32_t output_count)
      : tree_(tree), index_(index), feature_count_(feature_count), output_count_(output_count) {}

  void run() const {
    check_header();
    check_arrays();
    check_category_offsets();
    check_nodes();
  }

 private:
  template <typename... Parts>
  void check(bool condition, const Parts&... parts) const {
    if (!condition) fail(KINDLING_STATUS_INVALID_MODEL, "Tree ", index_, ": ", parts...);
  }

  template <typename... Parts>
  void check_at(int32_t node, bool condition, const Parts&... parts) const {
    if (condition) return;
    fail(KINDLING_STATUS_INVALID_MODEL, "Tree ", index_, ", node ", node, ": ", parts...);
  }

  void check_header() const {
    check(tree_.node_count >= 1, "num_nodes is ", tree_.node_count, ", but a tree needs a root.");
    check(tree_.leaf_size == 1 || tree_.leaf_size == output_count_, "size_leaf_vector is ",
          tree_.leaf_size, ", but the model has ", output_count_, " outputs.");
    const int32_t last_output = output_count_ - tree_.leaf_size;
    check(tree_.output >= 0 && tree_.output <= last_output, "tree_info is ", tree_.output,
          ", but it must be from 0 to ", last_output, ".");
    check(std::isfinite(tree_.weight), "weight_drop is ", tree_.weight, ", but it must be finite.");
    check(tree_.category_count >= 0, "categories has ", tree_.category_count, " elements.");
  }

  void check_arrays() const {
    const auto check_present = [&](const void* values, const char* field) {
      check(values != nullptr, field, " is null.");
    };
    check_present(tree_.left_children, "left_children");
    check_present(tree_.right_children, "right_children");
    check_present(tree_.features, "split_indices");
    check_present(tree_.thresholds, "split_conditions");
    check_present(tree_.default_left, "default_left");
    check_present(tree_.categorical, "split_type");
    check_present(tree_.category_offsets, "categories_segments");
    if (tree_.category_count > 0) check_present(tree_.categories, "categories");
    check_present(tree_.leaf_values, "leaf_weights");
    check_present(tree_.base_weights, "base_weights");
    check_present(tree_.gains, "loss_changes");
  }

  void check_category_offsets() const {
    for (int32_t node = 0; node < tree_.node_count; ++node) {
      const int64_t begin = tree_.category_offsets[node];
      const int64_t end = tree_.category_offsets[node + 1];
      check_at(node, begin >= 0 && begin <= end && end <= tree_.category_count,
               "categories_segments runs from ", begin, " to ", end,
               ", but it must ascend within the ", tree_.category_count, " categories.");
    }
  }

  // Breadth first, with a queue: a tree may be a chain far deeper than the stack.
  void check_nodes() const {
    std::vector<bool> reached(tree_.node_count);
    std::vector<int32_t> queue{0};
    reached[0] = true;
    const auto follow = [&](int32_t node, int32_t child, const char* field) {
      check_at(node, child >= 0 && child < tree_.node_count, field, " is ", child,
               ", but the tree has ", tree_.node_count, " nodes.");
      check_at(node, !reached[child], field, " is ", child,
               ", which makes a cycle or gives that node two parents.");
      reached[child] = true;
      queue.push_back(child);
    };
    for (size_t next = 0; next < queue.size(); ++next) {  // NOLINT(modernize-loop-convert): grows
      const int32_t node = queue[next];
      if (tree_.left_children[node] == -1) {
        check_leaf(node);
        continue;
      }
      follow(node, tree_.left_children[node], "left_children");
      follow(node, tree_.right_children[node], "right_children");
      check_split(node);
    }
  }

  void check_leaf(int32_t node) const {
    const char* field = tree_.leaf_size == 1 ? "split_conditions" : "leaf_weights";
    for (int32_t output = 0; output < tree_.leaf_size; ++output) {
      const float value = tree_.leaf_values[int64_t{node} * tree_.leaf_size + output];
      check_at(node, std::isfinite(value), "the leaf's value in ", field, " is ", value,
               ", but it must be finite.");
      check_at(node, std::isfinite(tree_.weight * value), "the leaf's value in ", field,
               " overflows when weight_drop multiplies it.");
    }
  }

  void check_split(int32_t node) const {
    const int32_t feature = tree_.features[node];
    check_at(node, feature >= 0 && feature < feature_count_, "split_indices is ", feature,
             ", but the model has ", feature_count_, " features.");
    check_at(node, tree_.default_left[node] <= 1, "default_left is ", tree_.default_left[node],
             ", but it must be 0 or 1.");
    check_at(node, tree_.categorical[node] <= 1, "split_type is ", tree_.categorical[node],
             ", but it must be 0 or 1.");
    if (tree_.categorical[node] == 0) {
      check_at(node, !std::isnan(tree_.thresholds[node]), "split_conditions is NaN.");
      return;
    }
    int32_t previous = -1;
    for (int64_t at = tree_.category_offsets[node]; at < tree_.category_offsets[node + 1]; ++at) {
      const int32_t code = tree_.categories[at];
      check_at(node, code > previous, "categories holds ", code,
               ", but codes must ascend from 0 or more, without repeats.");
      previous = code;
    }
  }

  const KindlingTree& tree_;
  int64_t index_;
  int64_t feature_count_;
  int32_t output_count_;
};

}  // namespace

void check_tree(const KindlingTree& tree, int64_t index, int64_t feature_count,
                int32_t output_count) {
  TreeChecker(tree, index, feature_count, output_count).run();
}

}  // namespace kindling
