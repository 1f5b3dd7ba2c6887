#pragma once

#include <algorithm>
#include <vector>

#include "math/loss/loss_rows.h"
#include "math/random.h"
#include "math/special.h"
#include "objective/queries.h"

namespace kindling {

// The derivatives of a pair with respect to the margin of the document above. The other's gradient
// is the opposite. It has no branch, so that loops over pairs vectorise.
template <typename SwapChange>
struct PairFormula {
  const float* scores;  // by rank
  const float* labels;
  SwapChange swap_change;
  double distance_factor;
  double distance_offset;

  Derivatives operator()(int64_t above, int64_t below) const {
    const float distance = scores[above] - scores[below];
    const auto sign = static_cast<float>(int32_t{labels[above] > labels[below]} -
                                         int32_t{labels[above] < labels[below]});
    const double agreement = math::sigmoid(sign * distance);
    const double change =
        math::abs(swap_change(above, below)) / (distance * distance_factor + distance_offset);
    const double curvature = math::max(agreement * (1 - agreement), 1e-16);
    return {sign * static_cast<float>((agreement - 1) * change),
            sign * sign * static_cast<float>(curvature * change * 2)};
  }
};

// LambdaMART for one query at a time: each pair of documents with different labels has a logistic
// loss, times the change in the metric if the two swapped ranks. swap_change(above, below) gives
// that change for two ranks. A document's sums have XGBoost's order and precision.
class LambdaPairs {
 public:
  // Ranks the documents by their margins, and clears the derivatives.
  void start(Span<const float> margins, const float* labels, bool normalize_scores) {
    order_descending(margins, order_);
    scores_.clear();
    labels_.clear();
    for (const uint32_t document : order_) {
      scores_.push_back(margins[document]);
      labels_.push_back(labels[document]);
    }
    gradients_.assign(order_.size(), 0);
    hessians_.assign(order_.size(), 0);
    pair_gradients_.resize(order_.size());
    pair_hessians_.resize(order_.size());
    total_lambda_ = 0;
    divide_by_distance_ = normalize_scores && scores_.front() != scores_.back();
  }

  const std::vector<float>& ranked_labels() const { return labels_; }

  // The sum of the magnitudes of all the lambdas so far.
  double total_lambda() const { return total_lambda_; }

  // Pairs each of the top documents with every one below it.
  template <typename SwapChange>
  void add_top(int64_t top, SwapChange swap_change, InstructionSet set) {
    const int64_t size = size_of(order_);
    run_vectorised(set, [&] {
      for (int64_t above = 0; above < std::min(top, size); ++above) {
        // A few needless pairs that fill a vector cost less than a scalar remainder.
        const int64_t whole_vectors = (size - above - 1 + 7) / 8 * 8;
        compute_pairs(above, std::max<int64_t>(size - whole_vectors, 0), size,
                      pair_formula(swap_change));
        add_pairs(above, above + 1, size);
      }
    });
  }

  // Pairs each document with `samples` others, drawn from those whose label differs.
  template <typename SwapChange>
  void add_sampled(int32_t samples, SwapChange swap_change, RandomKey random, int64_t first_row) {
    const auto size = static_cast<uint32_t>(order_.size());
    order_descending(labels_, by_label_);
    for (uint32_t first = 0, last = 0; first < size; first = last) {
      while (last < size && labels_[by_label_[last]] == labels_[by_label_[first]]) ++last;
      const uint32_t others = size - (last - first);
      for (uint32_t index = first; others > 0 && index < last; ++index) {
        const uint32_t rank = by_label_[index];
        const RandomKey draws = random.with(first_row + order_[rank]);
        for (int32_t sample = 0; sample < samples; ++sample) {
          const uint32_t draw = draws.below(sample, others);
          const uint32_t other = by_label_[draw < first ? draw : draw + (last - first)];
          const int64_t above = std::min(rank, other);
          const int64_t below = std::max(rank, other);
          compute_pairs(above, below, below + 1, pair_formula(swap_change));
          add_pairs(above, below, below + 1);
        }
      }
    }
  }

  // Writes scale(derivative) in the documents' own order.
  template <typename Scale>
  void finish(float* gradients, float* hessians, Scale scale) const {
    for (size_t rank = 0; rank < order_.size(); ++rank) {
      gradients[order_[rank]] = scale(gradients_[rank]);
      hessians[order_[rank]] = scale(hessians_[rank]);
    }
  }

 private:
  template <typename SwapChange>
  PairFormula<SwapChange> pair_formula(SwapChange swap_change) const {
    return {scores_.data(), labels_.data(), swap_change, divide_by_distance_ ? 1.0 : 0.0,
            divide_by_distance_ ? 0.01 : 1.0};
  }

  // Differentiates the pairs of one document with those from `first` to before `last`.
  template <typename Formula>
  void compute_pairs(int64_t above, int64_t first, int64_t last, Formula formula) {
    float* pair_gradients = pair_gradients_.data();
    float* pair_hessians = pair_hessians_.data();
    for (int64_t below = first; below < last; ++below) {
      const Derivatives pair = formula(above, below);
      pair_gradients[below] = pair.gradient;
      pair_hessians[below] = pair.hessian;
    }
  }

  void add_pairs(int64_t above, int64_t first, int64_t last) {
    float gradient = gradients_[above];
    float hessian = hessians_[above];
    double lambda = 0;
    for (int64_t below = first; below < last; ++below) {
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

  std::vector<uint32_t> order_;     // the document at each rank
  std::vector<uint32_t> by_label_;  // ranks, from the best label down
  std::vector<float> scores_;       // this and the rest are by rank
  std::vector<float> labels_;
  std::vector<float> gradients_;
  std::vector<float> hessians_;
  std::vector<float> pair_gradients_;
  std::vector<float> pair_hessians_;
  double total_lambda_ = 0;
  bool divide_by_distance_ = false;
};

}  // namespace kindling
