#pragma once

#include "common/communicator.h"
#include "data/cuts.h"
#include "tree/backend.h"
#include "tree/feature_chooser.h"
#include "tree/tree.h"

namespace kindling {

// The one growth policy, for every device and any number of workers. It sees only sums over all
// workers' rows, so each worker grows the same tree.
class Grower {
 public:
  Grower(const TreeOptions& options, const Cuts& cuts, Backend& backend,
         Communicator& communicator);

  // Fits a tree to the backend's gradients, and adds it to the backend's margins.
  Tree grow(OutputRange outputs, RandomKey random, float learning_rate);

 private:
  const TreeOptions& options_;
  const Cuts& cuts_;
  Backend& backend_;
  Communicator& communicator_;
  FeatureChooser features_;
};

}  // namespace kindling
