#pragma once

#include <vector>

#include "common/buffer.h"
#include "objective/queries.h"
#include "objective/query_order.h"

namespace kindling {

// Sums a RankingLoss on the host, for one query at a time.
class LambdaPairs {
 public:
  LambdaPairs(const RankingLoss& loss, GainView gains, InstructionSet set)
      : loss_(loss), gains_(gains), set_(set), margin_sorter_(set), label_sorter_(set) {}

  // Ranks the documents by their margins, and clears the derivatives.
  void start(Span<const float> margins, const float* labels);

  // A document's draws are keyed on its row, of which the query's first is `first_row`.
  void add_pairs(RandomKey random, int64_t first_row);

  // Writes the derivatives in the documents' own order.
  void finish(float weight, float weight_normalizer, float* gradients, float* hessians) const;

 private:
  int64_t size() const { return order_.size(); }

  void list_best_labels();

  template <typename Use>
  void with_swap_change(const Use& use);

  template <typename Formula>
  void add_top_pairs(Formula formula);

  RankingLoss loss_;
  GainView gains_;
  InstructionSet set_;
  QueryOrder margin_sorter_;
  QueryOrder label_sorter_;
  Span<const uint32_t> order_;      // the document at each rank
  Span<const uint32_t> by_label_;   // ranks, from the best label down, if pairs are sampled
  std::vector<float> best_labels_;  // of the top ranks

  // The arrays by rank, each padded to whole sets of lanes.
  Buffer<float> storage_;
  RankedDocuments ranked_{};
  float* tables_[2] = {};  // of the swap's change
  float* gradients_ = nullptr;
  float* hessians_ = nullptr;
  float* lambdas_ = nullptr;  // the magnitudes of the gradients of its pairs with those above it
};

}  // namespace kindling
