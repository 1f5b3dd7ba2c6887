#pragma once

#include <vector>

#include "common/buffer.h"
#include "data/cuts.h"
#include "tree/category_order.h"
#include "tree/scalar_gains.h"

namespace kindling {

// Consecutive slots of a histogram, with a plane of them for each output.
struct HistogramPart {
  const GradientSum* sums;
  int32_t first_slot;
  int32_t plane_size;
};

// Finds a node's best split on the host. It holds scratch memory, so each thread has its own.
//
// Running sums are serial, but gains are not. So the left sums of many features' candidates are
// first listed in one array, and then scored by one vector loop. The list holds only sums: the
// winner's threshold or categories are found afterwards, by visiting its feature again.
//
// An indicator is a numeric feature with one bin, such as a sparse one-hot column. It can only part
// present from missing, so a run of them is listed by a plain copy.
class SplitSearch {
 public:
  // `first_slots` says where each feature's bins start in a histogram, and then its length.
  SplitSearch(const Cuts& cuts, Span<const int32_t> first_slots, int32_t outputs,
              InstructionSet set);

  // Tries `features`, which may be a part of the query's, and writes the best to `best`.
  void find(const SplitQuery& query, Span<const int32_t> features, const GradientSum* histogram,
            const SplitRules& rules, Split& best) {
    find(query, features, {histogram, 0, first_slots_[cuts_.feature_count()]}, rules, best);
  }
  void find(const SplitQuery& query, Span<const int32_t> features, HistogramPart histogram,
            const SplitRules& rules, Split& best);

 private:
  // From `first` in the list are the candidates of one feature, or one each for a run of
  // indicators.
  struct Listed {
    const int32_t* feature;
    int64_t first;
  };

  bool is_indicator(int32_t feature) const {
    return indicators_[feature] != 0 && rules_->monotone.empty();
  }
  bool is_one_hot(int32_t feature) const;
  void load_feature(int32_t feature);

  template <typename Visit>
  void visit_candidates(int32_t feature, int32_t output, bool has_missing,
                        const Visit& visit) const;

  const int32_t* list_indicators(const int32_t* feature, const int32_t* end);
  void list_candidates(int32_t feature);
  Winner score_scalar_leaves(int32_t direction, float gain_to_beat) const;
  Winner score_vector_leaves(int32_t direction, float gain_to_beat) const;
  void keep_best_listed(Split& best);
  void describe_winner(Split& best);

  const Cuts& cuts_;
  Span<const int32_t> first_slots_;
  int32_t outputs_;
  InstructionSet set_;
  std::vector<uint8_t> indicators_;  // a flag for each feature

  const SplitQuery* query_ = nullptr;
  HistogramPart histogram_{};
  const SplitRules* rules_ = nullptr;

  std::vector<FeatureSums> sums_;     // of the feature last loaded, for each output
  CategoryOrder order_;               // likewise
  std::vector<GradientSum> missing_;  // of the winner, for each output

  int64_t capacity_;
  int64_t count_ = 0;
  std::vector<Listed> listed_;
  Buffer<GradientSum> lefts_;   // capacity_ for each output
  int64_t best_candidate_ = 0;  // among its feature's
};

}  // namespace kindling
