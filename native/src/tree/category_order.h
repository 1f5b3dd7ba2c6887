#pragma once

#include <vector>

#include "common/instruction_set.h"
#include "tree/split_candidates.h"

namespace kindling {

// Finds the two ends of a feature's categories, ordered by their own weight and then by bin. A
// vector of weights is first projected on the parent's. It holds scratch memory.
class CategoryOrder {
 public:
  explicit CategoryOrder(InstructionSet set) : set_(set) {}

  // Takes the sums of each output, which may leave out `absent` empty bins. Returns false if the
  // order depends on where those lie.
  bool sort(Span<const FeatureSums> outputs, int32_t absent, const SplitRules& rules);

  // Indices of the sums.
  CategoryEnds ends() const { return ends_; }

 private:
  // Categories of one sign that may be at an end.
  struct Side {
    std::vector<int32_t> keys;
    std::vector<int32_t> indices;
    int32_t count;
  };

  struct Counts {
    int32_t weighty;   // have a weight
    int32_t nonempty;  // have a sum
  };

  Counts weigh(Span<const FeatureSums> outputs, const GainRules& rules);
  Span<const uint32_t> find_outliers(int32_t steps);
  template <typename IndexOf>
  void part_by_sign(int64_t count, const IndexOf& index_of);
  void append_sorted(Side& side, int32_t steps);
  void append_weightless();

  InstructionSet set_;
  int32_t count_ = 0;
  std::vector<double> weights_;
  std::vector<int32_t> keys_;  // order as the weights do
  std::vector<int32_t> extremes_;
  std::vector<uint8_t> flags_;
  std::vector<uint64_t> bitmap_;
  std::vector<uint32_t> outliers_;
  Side negative_;
  Side positive_;
  std::vector<int32_t> order_;
  int32_t ordered_ = 0;
  CategoryEnds ends_;
};

}  // namespace kindling
