#include "tree/tree_options.h"

#include <algorithm>
#include <utility>

#include "common/error.h"

namespace kindling {
namespace {

void require_within(const char* name, int32_t value, int32_t lowest, int32_t highest = INT32_MAX) {
  require(value >= lowest && value <= highest, name, " is ", value, ", but it must be from ",
          lowest, " to ", highest, ".");
}

void require_share(const char* name, float value) {
  require(value > 0 && value <= 1, name, " is ", value, ", but it must be above 0 and at most 1.");
}

std::vector<std::vector<int32_t>> copy_groups(const KindlingTreeOptions& options,
                                              int32_t feature_count) {
  require(options.interaction_group_count <= 0 || options.interaction_group_sizes != nullptr,
          "The sizes of the interaction groups are null.");
  std::vector<std::vector<int32_t>> groups;
  const int32_t* next = options.interaction_features;
  for (int64_t index = 0; index < options.interaction_group_count; ++index) {
    const int64_t size = options.interaction_group_sizes[index];
    require(size == 0 || (size > 0 && next != nullptr), "Interaction group ", index,
            " has a negative size or null features.");
    std::vector<int32_t>& group = groups.emplace_back(next, next + size);
    next += size;
    for (const int32_t feature : group) {
      require_within("A feature of interaction_constraints", feature, 0, feature_count - 1);
    }
    std::sort(group.begin(), group.end());
  }
  return groups;
}

}  // namespace

TreeOptions::TreeOptions(const KindlingTreeOptions& options, int32_t feature_count)
    : KindlingTreeOptions(options), interaction_groups(copy_groups(options, feature_count)) {
  require_within("grow_policy", grow_policy, 0, KINDLING_GROW_POLICY_LOSSGUIDE);
  require_within("sampling_method", sampling_method, 0, KINDLING_SAMPLING_METHOD_GRADIENT_BASED);
  require_within("max_depth", max_depth, 0);
  require_within("max_leaves", max_leaves, 0);
  require_within("max_bin", max_bin, 2);
  require_within("max_cat_to_onehot", max_categories_for_one_hot, 1);
  require_within("max_cat_threshold", max_category_threshold, 1);
  require_within("num_parallel_tree", parallel_trees, 1);
  require_not_negative("gamma", gamma);
  require_not_negative("lambda", lambda);
  require_not_negative("alpha", alpha);
  require_not_negative("min_child_weight", min_child_weight);
  require_not_negative("min_child_rows", min_child_rows);
  require_not_negative("lambda_rows", lambda_rows);
  require_not_negative("min_cat_rows", min_category_rows);
  require_not_negative("cat_smooth", category_smoothing_rows);
  require_within("cat_statistics", statistics_from, 0);
  require_not_negative("max_delta_step", max_delta_step);
  require_share("subsample", subsample);
  require_share("colsample_bytree", column_sample_by_tree);
  require_share("colsample_bylevel", column_sample_by_level);
  require_share("colsample_bynode", column_sample_by_node);

  if (monotone_constraints != nullptr) {
    monotone.assign(monotone_constraints, monotone_constraints + feature_count);
  }
  for (const int8_t direction : monotone) require_within("A monotone constraint", direction, -1, 1);

  monotone_constraints = nullptr;
  interaction_group_sizes = nullptr;
  interaction_features = nullptr;
}

void TreeOptions::scale_defaults(const LossUnits& units, bool refits_leaves) {
  const double leaf_hessian = units.hessian * units.leaf_rows;
  if (lambda_is_default != 0) lambda = static_cast<float>(lambda * leaf_hessian);
  // Lambda does not shrink a refitted leaf, and it would forbid parting rows of one sign by their
  // distance. It is left to keep rare categories from the ends of the order.
  if (lambda_is_default != 0 && refits_leaves) category_smoothing = std::exchange(lambda, 0);
  if (min_child_weight_is_default != 0) {
    min_child_weight = static_cast<float>(min_child_weight * leaf_hessian);
  }
  least_gain *= units.hessian * units.step * units.step;
  step_unit = units.step;
}

void TreeOptions::count_rows(int64_t weighted_rows) {
  // Gradient-based sampling scales the rows that it keeps, to stand for all.
  const double share = sampling_method == KINDLING_SAMPLING_METHOD_UNIFORM ? subsample : 1;
  rows_in_root = std::max(1.0, static_cast<double>(weighted_rows) * share);
}

void TreeOptions::add_feature_like(int32_t source, int32_t added) {
  if (!monotone.empty()) monotone.push_back(0);
  for (std::vector<int32_t>& group : interaction_groups) {
    if (std::binary_search(group.begin(), group.end(), source)) group.push_back(added);
  }
}

int64_t TreeOptions::leaf_limit() const {
  const int64_t by_depth = max_depth > 0 && max_depth < 31 ? int64_t{1} << max_depth : INT32_MAX;
  return max_leaves > 0 ? std::min<int64_t>(max_leaves, by_depth) : by_depth;
}

}  // namespace kindling
