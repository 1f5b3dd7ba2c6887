#pragma once

#include <functional>

#include "common/context.h"
#include "data/cuts.h"
#include "objective/robust_fit.h"
#include "tree/backend.h"
#include "tree/feature_chooser.h"
#include "tree/growing_tree.h"

namespace kindling {

// One tree of a round.
struct TreeRequest {
  OutputRange outputs;
  RandomKey random;
  float learning_rate;
  float step_limit;  // the largest leaf value

  // Finds the leaves from the backend's residuals, in place of Newton's step. It may be null.
  const RobustFit* refit;
  double total_weight;  // of all workers' rows, if so
};

// The one growth policy, for every device and any number of workers. It sees only sums over all
// workers' rows, so each worker grows the same tree.
class Grower {
 public:
  // check_stop is called before each batch of nodes, and throws to abandon the tree.
  Grower(const TreeOptions& options, const Cuts& cuts, TreeBackend& backend, const Context& context,
         std::function<void()> check_stop);

  // Fits a tree to the backend's gradients, and adds it to the backend's margins.
  Tree grow(const TreeRequest& request);

 private:
  void refit(const TreeRequest& request, const Leaves& leaves, Span<const int32_t> numbers,
             Tree& tree);

  const TreeOptions& options_;
  const Cuts& cuts_;
  TreeBackend& backend_;
  const Context& context_;
  std::function<void()> check_stop_;
  FeatureChooser features_;
  GrowingTree::Nodes nodes_;
};

}  // namespace kindling
