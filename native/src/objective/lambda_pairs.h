#pragma once

#include <algorithm>
#include <vector>

#include "objective/queries.h"

namespace kindling {

// Sums a RankingLoss on the host, for one query at a time. A document's sums have XGBoost's order
// and precision.
class LambdaPairs {
 public:
  LambdaPairs(const RankingLoss& loss, GainView gains, InstructionSet set)
      : loss_(loss), gains_(gains), set_(set) {}

  // Ranks the documents by their margins, and clears the derivatives.
  void start(Span<const float> margins, const float* labels) {
    order_descending(margins, order_);
    scores_.clear();
    labels_.clear();
    for (const uint32_t document : order_) {
      scores_.push_back(margins[document]);
      labels_.push_back(labels[document]);
    }
    gradients_.assign(order_.size(), 0);
    hessians_.assign(order_.size(), 0);
    total_lambda_ = 0;
  }

  // A document's draws are keyed on its row, of which the query's first is `first_row`.
  void add_pairs(RandomKey random, int64_t first_row) {
    with_swap_change([&](auto swap_change) {
      const auto formula =
          loss_.pair_formula({size(), scores_.data(), labels_.data()}, swap_change);
      if (!loss_.sampled) return add_top_pairs(formula);
      order_descending(labels_, by_label_);
      loss_.add_sampled_pairs(
          formula, [&](uint32_t index) { return by_label_[index]; },
          [&](uint32_t rank) { return random.with(first_row + order_[rank]); }, gradients_.data(),
          hessians_.data());
    });
  }

  // Writes the derivatives in the documents' own order.
  void finish(float weight, float weight_normalizer, float* gradients, float* hessians) const {
    const QueryScale scale{loss_.lambda_normalizer(total_lambda_), weight, weight_normalizer};
    for (int64_t rank = 0; rank < size(); ++rank) {
      gradients[order_[rank]] = scale(gradients_[rank]);
      hessians[order_[rank]] = scale(hessians_[rank]);
    }
  }

 private:
  int64_t size() const { return size_of(order_); }

  template <typename Use>
  void with_swap_change(const Use& use) {
    if (loss_.metric == RankingLoss::Metric::none) return use(PairwiseChange{});
    tables_.resize(2 * size());
    if (loss_.metric == RankingLoss::Metric::map) {
      MapChange change{tables_.data(), tables_.data() + size(), 0};
      change.tabulate(labels_.data(), size());
      if (change.share != 0) use(change);
      return;
    }
    const double ideal = gains_.ideal(descending(labels_).data(), loss_.top_ranks(size()));
    if (ideal == 0) return;
    for (int64_t rank = 0; rank < size(); ++rank)
      tables_[rank] = gains_.gain(labels_[rank]) / ideal;
    use(NdcgChange{tables_.data(), gains_.discounts});
  }

  template <typename Formula>
  void add_top_pairs(Formula formula) {
    const int64_t count = size();
    pair_gradients_.resize(count);
    pair_hessians_.resize(count);
    float* pair_gradients = pair_gradients_.data();
    float* pair_hessians = pair_hessians_.data();
    run_vectorised(set_, [&, formula] {
      for (int64_t above = 0; above < loss_.top_ranks(count); ++above) {
        // A few needless pairs that fill a vector cost less than a scalar remainder.
        const int64_t whole_vectors = (count - above - 1 + 7) / 8 * 8;
        for (int64_t below = std::max<int64_t>(count - whole_vectors, 0); below < count; ++below) {
          const Derivatives pair = formula(above, below);
          pair_gradients[below] = pair.gradient;
          pair_hessians[below] = pair.hessian;
        }
        add_pairs_below(above);
      }
    });
  }

  void add_pairs_below(int64_t above) {
    float gradient = gradients_[above];
    float hessian = hessians_[above];
    double lambda = 0;
    for (int64_t below = above + 1; below < size(); ++below) {
      gradient += pair_gradients_[below];
      hessian += pair_hessians_[below];
      lambda += math::abs(pair_gradients_[below]);
      gradients_[below] -= pair_gradients_[below];
      hessians_[below] += pair_hessians_[below];
    }
    gradients_[above] = gradient;
    hessians_[above] = hessian;
    total_lambda_ += 2 * lambda;
  }

  RankingLoss loss_;
  GainView gains_;
  InstructionSet set_;
  std::vector<uint32_t> order_;     // the document at each rank
  std::vector<uint32_t> by_label_;  // ranks, from the best label down
  std::vector<float> scores_;       // this and the rest are by rank
  std::vector<float> labels_;
  std::vector<double> tables_;  // of the swap's change
  std::vector<float> gradients_;
  std::vector<float> hessians_;
  std::vector<float> pair_gradients_;
  std::vector<float> pair_hessians_;
  double total_lambda_ = 0;
};

}  // namespace kindling
