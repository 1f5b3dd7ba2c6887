// LambdaMART, for the host and for a device: each pair of a query's documents with different labels
// has a logistic loss, times the change in the metric if the two swapped ranks.
#pragma once

#include "math/loss/loss_rows.h"
#include "math/random.h"
#include "math/special.h"

namespace kindling {

// Discounted cumulative gain: the sum over ranks of gain(label) * discount(rank).
struct GainView {
  const double* gains;      // by label, or null if a label is its own gain
  const double* discounts;  // for every rank of the longest query

  KINDLING_HOST_DEVICE static double discount_of(int64_t rank) {
    return 1 / math::log2(static_cast<double>(rank + 2));
  }

  KINDLING_HOST_DEVICE double gain(float label) const {
    return gains == nullptr ? label : gains[static_cast<int32_t>(label)];
  }

  // The total of the best ranking's first ranks, from the labels in descending order.
  KINDLING_HOST_DEVICE double ideal(const float* best_labels, int64_t ranks) const {
    double sum = 0;
    for (int64_t rank = 0; rank < ranks; ++rank) sum += gain(best_labels[rank]) * discounts[rank];
    return sum;
  }
};

// Each of these three gives the change in a query's metric when two ranks swap.

struct NdcgChange {
  const double* shares;  // each rank's gain, over the ideal total
  const double* discounts;

  KINDLING_HOST_DEVICE double operator()(int64_t above, int64_t below) const {
    return (shares[above] - shares[below]) * (discounts[above] - discounts[below]);
  }
};

// The relevant document of the two trades its precision at one rank for that at the other, and each
// relevant document between them gains or loses 1 / its position.
struct MapChange {
  double* as_above;  // by rank
  double* as_below;
  double share;

  KINDLING_HOST_DEVICE void tabulate(const float* ranked_labels, int64_t size) {
    double hits = 0;
    double reciprocals = 0;
    for (int64_t rank = 0; rank < size; ++rank) {
      const auto position = static_cast<double>(rank + 1);
      as_below[rank] = (hits + ranked_labels[rank]) / position - reciprocals;
      reciprocals += ranked_labels[rank] / position;
      as_above[rank] = (hits + 1) / position - reciprocals;
      hits += ranked_labels[rank];
    }
    share = hits == 0 ? 0 : 1 / hits;
  }

  KINDLING_HOST_DEVICE double operator()(int64_t above, int64_t below) const {
    return (as_above[above] - as_below[below]) * share;
  }
};

struct PairwiseChange {
  KINDLING_HOST_DEVICE double operator()(int64_t, int64_t) const { return 1; }
};

// One query's documents, from the highest margin down.
struct RankedDocuments {
  int64_t size;
  const float* scores;
  const float* labels;
};

// The derivatives of a pair with respect to the margin of the document above. The other's gradient
// is the opposite. It has no branch, so that loops over pairs vectorise.
template <typename SwapChange>
struct PairFormula {
  RankedDocuments ranked;
  SwapChange swap_change;
  double distance_factor;
  double distance_offset;

  KINDLING_HOST_DEVICE Derivatives operator()(int64_t above, int64_t below) const {
    const float* labels = ranked.labels;
    const float distance = ranked.scores[above] - ranked.scores[below];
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

struct RankingLoss {
  enum class Metric { none, ndcg, map };

  Metric metric;
  bool sampled;              // or else each of the top documents pairs with every one below it
  int32_t pairs_per_sample;  // or how many documents are the top
  bool normalize_scores;
  bool normalize_lambdas;

  // The ranks that count towards a query's ideal, and that pair with all below them.
  KINDLING_HOST_DEVICE int64_t top_ranks(int64_t size) const {
    return sampled ? size : math::min<int64_t>(size, pairs_per_sample);
  }

  template <typename SwapChange>
  KINDLING_HOST_DEVICE PairFormula<SwapChange> pair_formula(RankedDocuments ranked,
                                                            SwapChange swap_change) const {
    const bool by_distance = normalize_scores && ranked.scores[0] != ranked.scores[ranked.size - 1];
    return {ranked, swap_change, by_distance ? 1.0 : 0.0, by_distance ? 0.01 : 1.0};
  }

  // Pairs each document with others, drawn from those whose label differs, and adds each pair to
  // the derivatives by rank. by_label(i) lists the ranks from the best label down, and
  // draws_of(rank) gives a document's random numbers.
  template <typename Formula, typename ByLabel, typename DrawsOf>
  KINDLING_HOST_DEVICE void add_sampled_pairs(const Formula& formula, const ByLabel& by_label,
                                              const DrawsOf& draws_of, float* gradients,
                                              float* hessians) const {
    const auto size = static_cast<uint32_t>(formula.ranked.size);
    const float* labels = formula.ranked.labels;
    for (uint32_t first = 0, last = 0; first < size; first = last) {
      while (last < size && labels[by_label(last)] == labels[by_label(first)]) ++last;
      const uint32_t others = size - (last - first);
      for (uint32_t index = first; others > 0 && index < last; ++index) {
        const uint32_t rank = by_label(index);
        const RandomKey draws = draws_of(rank);
        for (int32_t sample = 0; sample < pairs_per_sample; ++sample) {
          const uint32_t draw = draws.below(sample, others);
          const uint32_t other = by_label(draw < first ? draw : draw + (last - first));
          const uint32_t above = math::min(rank, other);
          const uint32_t below = math::max(rank, other);
          const Derivatives pair = formula(above, below);
          gradients[above] += pair.gradient;
          hessians[above] += pair.hessian;
          gradients[below] -= pair.gradient;
          hessians[below] += pair.hessian;
        }
      }
    }
  }

  // Keeps a query with many pairs from drowning the others. `total_lambda` is twice the sum of the
  // magnitudes of the top pairs' gradients.
  KINDLING_HOST_DEVICE float lambda_normalizer(double total_lambda) const {
    if (!normalize_lambdas) return 1;
    if (sampled) return static_cast<float>(1.0 / pairs_per_sample);
    return total_lambda > 0 ? static_cast<float>(math::log2(1 + total_lambda) / total_lambda) : 1;
  }
};

// What turns a document's sum over its pairs into its gradient or hessian.
struct QueryScale {
  float lambda_normalizer;
  float weight;
  float weight_normalizer;

  KINDLING_HOST_DEVICE float operator()(float sum) const {
    return weight == 0 ? 0 : sum * lambda_normalizer * weight * weight_normalizer;
  }
};

}  // namespace kindling
