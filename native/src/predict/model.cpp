#include "predict/model.h"

#include <cmath>

#include "common/error.h"
#include "predict/check_tree.h"

namespace kindling {
namespace {

template <typename... Parts>
void check(bool condition, const Parts&... parts) {
  if (!condition) fail(KINDLING_STATUS_INVALID_MODEL, parts...);
}

}  // namespace

Model::Model(const KindlingModelDescription& description)
    : feature_count_(description.feature_count) {
  check(feature_count_ >= 0 && feature_count_ <= max_features, "The model's num_feature is ",
        feature_count_, ", but it must be from 0 to ", max_features, ".");
  copy_objective(description.objective, description.base_scores);
  copy_trees(description);
  if (description.linear_weights != nullptr) copy_linear_weights(description);
}

Model::Model(int64_t feature_count, const KindlingObjective& objective, const float* base_scores,
             std::vector<Tree> trees)
    : feature_count_(feature_count), trees_(std::move(trees)) {
  copy_objective(objective, base_scores);
  std::vector<KindlingTree> views;
  views.reserve(trees_.size());
  for (const Tree& tree : trees_) views.push_back(tree.view());
  check_trees(views);
}

std::vector<const Tree*> Model::tree_pointers() const {
  std::vector<const Tree*> pointers;
  pointers.reserve(trees_.size());
  for (const Tree& tree : trees_) pointers.push_back(&tree);
  return pointers;
}

void Model::copy_objective(const KindlingObjective& objective, const float* base_scores) {
  const int32_t outputs = objective.output_count;
  check(outputs >= 1 && outputs <= max_outputs, "The model has ", outputs,
        " outputs (num_class or num_target), but it must have from 1 to ", max_outputs, ".");
  check(base_scores != nullptr, "The model's base_score is null.");
  base_scores_.assign(base_scores, base_scores + outputs);
  for (const float score : base_scores_) {
    check(std::isfinite(score), "The model's base_score is ", score, ", but it must be finite.");
  }
  try {
    objective_ = make_objective(objective);
    base_margins_ = objective_->to_margins(base_scores_);
  } catch (const Error& error) {
    // What is a bad argument to a trainer is here a fault of the model.
    fail(KINDLING_STATUS_INVALID_MODEL, error.what());
  }
}

void Model::check_trees(Span<const KindlingTree> trees) const {
  int64_t nodes = 0;
  for (int64_t index = 0; index < trees.size(); ++index) {
    nodes += trees[index].node_count;
    check(nodes <= max_nodes, "Tree ", index, ": num_nodes takes the model past the limit of ",
          max_nodes, " nodes.");
    check_tree(trees[index], index, feature_count_, output_count());
  }
}

void Model::copy_trees(const KindlingModelDescription& description) {
  const int64_t count = description.tree_count;
  check(count >= 0 && count <= max_nodes, "The model's num_trees is ", count,
        ", but it must be from 0 to ", max_nodes, ".");
  check(count == 0 || description.trees != nullptr, "The model's trees are null.");
  const Span<const KindlingTree> views{description.trees, count};
  check_trees(views);
  trees_.reserve(count);
  for (const KindlingTree& view : views) trees_.push_back(Tree::copy_of(view));
}

void Model::copy_linear_weights(const KindlingModelDescription& description) {
  check(trees_.empty(), "The model has both trees and linear weights.");
  const float* weights = description.linear_weights;
  linear_weights_.assign(weights, weights + (feature_count_ + 1) * output_count());
  for (int64_t index = 0; index < size_of(linear_weights_); ++index) {
    check(std::isfinite(weights[index]), "Element ", index, " of the model's weights is ",
          weights[index], ", but it must be finite.");
  }
}

}  // namespace kindling
