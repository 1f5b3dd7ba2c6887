#pragma once

#include <memory>
#include <vector>

#include "objective/objective.h"
#include "tree/tree.h"

namespace kindling {

// A checked model. Engines compile it, and trust it.
class Model {
 public:
  // Nothing is allocated in proportion to the features, so their limit is only that of an index.
  static constexpr int64_t max_features = INT32_MAX - 1;
  static constexpr int32_t max_outputs = 1 << 16;
  static constexpr int64_t max_nodes = INT32_MAX;  // in all trees together

  explicit Model(const KindlingModelDescription& description);

  // Takes a trainer's trees without a copy.
  Model(int64_t feature_count, const KindlingObjective& objective, const float* base_scores,
        std::vector<Tree> trees);

  int64_t feature_count() const { return feature_count_; }
  int32_t output_count() const { return static_cast<int32_t>(base_scores_.size()); }
  const Objective& objective() const { return *objective_; }
  const std::vector<float>& base_scores() const { return base_scores_; }
  const std::vector<float>& base_margins() const { return base_margins_; }
  const std::vector<Tree>& trees() const { return trees_; }
  std::vector<const Tree*> tree_pointers() const;

  bool is_linear() const { return !linear_weights_.empty(); }
  // One for each output. The "feature" after the last gives the biases.
  const float* linear_weights(int64_t feature) const {
    return linear_weights_.data() + feature * output_count();
  }

 private:
  void copy_objective(const KindlingObjective& objective, const float* base_scores);
  void check_trees(Span<const KindlingTree> trees) const;
  void copy_trees(const KindlingModelDescription& description);
  void copy_linear_weights(const KindlingModelDescription& description);

  int64_t feature_count_;
  std::unique_ptr<const Objective> objective_;
  std::vector<float> base_scores_;
  std::vector<float> base_margins_;
  std::vector<Tree> trees_;
  std::vector<float> linear_weights_;
};

}  // namespace kindling
