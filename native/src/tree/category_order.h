#pragma once

#include <vector>

#include "common/instruction_set.h"
#include "tree/split_candidates.h"

namespace kindling {

// Orders a feature's categories by their own weight, and then by bin. A vector of weights is first
// projected on the parent's. It holds scratch memory.
class CategoryOrder {
 public:
  explicit CategoryOrder(InstructionSet set) : set_(set) {}

  // Takes the sums of each output. Only the two ends that visit_category_sets scans are in order.
  void sort(Span<const FeatureSums> outputs, const SplitRules& rules);

  Span<const int32_t> bins() const { return bins_; }

 private:
  void weigh(Span<const FeatureSums> outputs, const GainRules& rules);
  void sort_by_counting();
  void sort_ends(int32_t steps);

  InstructionSet set_;
  std::vector<double> weights_;  // by bin
  std::vector<int32_t> bins_;
};

}  // namespace kindling
