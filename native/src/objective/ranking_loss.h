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
  float* shares;     // by rank: its gain, over the ideal total
  float* discounts;  // likewise

  KINDLING_HOST_DEVICE void tabulate(int64_t rank, float label, GainView gains,
                                     double inverse_ideal) const {
    shares[rank] = static_cast<float>(gains.gain(label) * inverse_ideal);
    discounts[rank] = static_cast<float>(gains.discounts[rank]);
  }

  KINDLING_HOST_DEVICE float operator()(int64_t above, int64_t below) const {
    return (shares[above] - shares[below]) * (discounts[above] - discounts[below]);
  }
};

// The relevant document of the two trades its precision at one rank for that at the other, and each
// relevant document between them gains or loses 1 / its position.
struct MapChange {
  float* as_above;  // by rank
  float* as_below;
  float share;

  KINDLING_HOST_DEVICE void tabulate(const float* ranked_labels, int64_t size) {
    double hits = 0;
    double reciprocals = 0;
    for (int64_t rank = 0; rank < size; ++rank) {
      const auto position = static_cast<double>(rank + 1);
      as_below[rank] = static_cast<float>((hits + ranked_labels[rank]) / position - reciprocals);
      reciprocals += ranked_labels[rank] / position;
      as_above[rank] = static_cast<float>((hits + 1) / position - reciprocals);
      hits += ranked_labels[rank];
    }
    share = hits == 0 ? 0 : static_cast<float>(1 / hits);
  }

  KINDLING_HOST_DEVICE float operator()(int64_t above, int64_t below) const {
    return (as_above[above] - as_below[below]) * share;
  }
};

struct PairwiseChange {
  KINDLING_HOST_DEVICE float operator()(int64_t, int64_t) const { return 1; }
};

// It masks bits, for the reason that math::weigh does.
KINDLING_HOST_DEVICE inline float zero_unless(bool condition, float value) {
  return bit_cast<float>(bit_cast<uint32_t>(value) & (0U - uint32_t{condition}));
}

// exp(score), as fraction * 2^exponent. Of two documents, each comes first with a chance in
// proportion to this, so a pair needs no exponential of its own. In two parts, it cannot overflow.
struct Strength {
  float fraction;
  float exponent;  // a whole number

  KINDLING_HOST_DEVICE static Strength of(float score) {
    constexpr double rounder = 0x1.8p52;  // to add it rounds to a whole number
    // This is score / ln 2, but held back where that would pass the largest float.
    const double power = score + math::clamp(score * (1 / math::ln2 - 1), -0x1p60, 0x1p60);
    const auto exponent = static_cast<float>(power + rounder - rounder);
    const auto rest = static_cast<float>(score - exponent * math::ln2);
    // Only a score of many millions leaves more, and its neighbours are then as far from it.
    return {math::exp(math::clamp(rest, -1.0F, 1.0F)), exponent};
  }

  // Over 2^exponent of a stronger one. The floor keeps its products from becoming subnormal, which
  // is slow.
  KINDLING_HOST_DEVICE float beside(Strength stronger) const {
    // The sum has the biased exponent in its low bits, and is compared as an integer, which is
    // quicker.
    constexpr float to_low_bits = 0x1.8p23F + math::Format<float>::exponent_bias;
    const auto biased = static_cast<uint32_t>(
        math::max(bit_cast<int32_t>(exponent - stronger.exponent + to_low_bits),
                  bit_cast<int32_t>(to_low_bits - 64)));
    return fraction * bit_cast<float>(biased << math::Format<float>::fraction_bits);
  }
};

// One query's documents, from the highest margin down.
struct RankedDocuments {
  int64_t size;
  float* scores;
  float* labels;
  float* fractions;  // of their Strengths
  float* exponents;

  KINDLING_HOST_DEVICE void find_strength(int64_t rank) const {
    const Strength found = Strength::of(scores[rank]);
    fractions[rank] = found.fraction;
    exponents[rank] = found.exponent;
  }

  KINDLING_HOST_DEVICE Strength strength(int64_t rank) const {
    return {fractions[rank], exponents[rank]};
  }
};

// The derivatives of a pair with respect to the margin of the document above. The other's gradient
// is the opposite. It has no branch, so that loops over pairs vectorise.
template <typename SwapChange>
struct PairFormula {
  RankedDocuments ranked;
  SwapChange swap_change;
  float distance_factor;
  float distance_offset;

  KINDLING_HOST_DEVICE Derivatives operator()(int64_t above, int64_t below) const {
    constexpr float least_curvature = 1e-16F;
    const float label_above = ranked.labels[above];
    const float label_below = ranked.labels[below];
    const float distance = ranked.scores[above] - ranked.scores[below];

    // The chances that the two keep their order, and that they swap. Neither is taken as one less
    // the other, which would lose a small one.
    const Strength stronger = ranked.strength(above);
    const float weaker = ranked.strength(below).beside(stronger);
    const float inverse_total = 1 / (stronger.fraction + weaker);
    const float keeps = stronger.fraction * inverse_total;
    const float swaps = weaker * inverse_total;

    const float change =
        zero_unless(label_above != label_below, math::abs(swap_change(above, below)) /
                                                    (distance * distance_factor + distance_offset));
    return {(label_above > label_below ? -swaps : keeps) * change,
            (keeps * swaps + least_curvature) * (2 * change)};
  }
};

// A top document sums its pairs with those below it in lanes, by their rank modulo this.
constexpr int32_t pair_lanes = 16;

// Adds up lane(0) to lane(pair_lanes - 1), in an order that suits a vector and a lone thread alike.
template <typename Lane>
KINDLING_HOST_DEVICE Derivatives add_up_lanes(const Lane& lane) {
  constexpr int32_t groups = 4;
  Derivatives total{0, 0};
  for (int32_t group = 0; group < groups; ++group) {
    Derivatives sum{0, 0};
    for (int32_t index = group; index < pair_lanes; index += groups) sum = sum + lane(index);
    total = total + sum;
  }
  return total;
}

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
    return {ranked, swap_change, by_distance ? 1.0F : 0.0F, by_distance ? 0.01F : 1.0F};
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

  // Keeps a query with many pairs from drowning the others. The lambdas add up to the magnitudes
  // of the top pairs' gradients.
  KINDLING_HOST_DEVICE float lambda_normalizer(const float* lambdas, int64_t size) const {
    if (!normalize_lambdas) return 1;
    if (sampled) return static_cast<float>(1.0 / pairs_per_sample);
    double total_lambda = 0;
    for (int64_t rank = 0; rank < size; ++rank) total_lambda += 2 * lambdas[rank];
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
