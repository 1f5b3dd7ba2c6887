#pragma once

#include <vector>

#include "math/random.h"
#include "tree/tree.h"

namespace kindling {

// DART (Rashmi and Gilad-Bachrach, 2015): a round fits what the model would lack without some of
// its trees, and then shares their weight with the new ones.
class Dropout {
 public:
  explicit Dropout(const KindlingDropoutOptions& options);

  bool is_enabled() const { return options_.rate > 0 || options_.at_least_one != 0; }

  // The indices of the trees to leave out of one round, ascending. None is before `first`.
  std::vector<int64_t> choose(Span<const Tree> trees, int64_t first, RandomKey random) const;

  void share_weight(Span<const int64_t> dropped, float learning_rate, Span<Tree> old_trees,
                    Span<Tree> new_trees) const;

 private:
  KindlingDropoutOptions options_;
};

}  // namespace kindling
