// The metrics that are a mean over queries, for the host and for a device.
//
// Rows with equal scores have no order, so each ranking metric is its mean over all their orders,
// by the formulas of McSherry and Najork, "Computing Information Retrieval Performance Measures
// Efficiently in the Presence of Tied Scores" (2008).
#pragma once

#include "metric/curve_terms.h"
#include "objective/ranking_loss.h"

namespace kindling {

// The ranks from `first` to before `end`, whose rows have one score.
struct Tie {
  int64_t first;
  int64_t end;
  double gain;  // of all its rows

  KINDLING_HOST_DEVICE double size() const { return static_cast<double>(end - first); }
};

// One query's rows, from the highest score down. Labels order each tie, so that no sum follows the
// order of the rows.
struct ScoredQuery {
  int64_t size;
  const uint64_t* keys;      // ascending
  const float* best_labels;  // its labels, descending
  float weight;
  GainView gains;

  KINDLING_HOST_DEVICE static uint64_t key_of(float score, float label) {
    return uint64_t{math::to_descending_key(score)} << 32 | math::to_descending_key(label);
  }

  KINDLING_HOST_DEVICE uint32_t score_key(int64_t rank) const { return keys[rank] >> 32; }
  KINDLING_HOST_DEVICE uint32_t label_key(int64_t rank) const { return keys[rank] & UINT32_MAX; }

  // Calls visit(tie) for those that start before the cutoff.
  template <typename Visit>
  KINDLING_HOST_DEVICE void for_each_tie(int64_t cutoff, const Visit& visit) const {
    for (Tie tie{0, 0, 0}; tie.first < math::min(size, cutoff); tie = {tie.end, tie.end, 0}) {
      for (; tie.end < size && score_key(tie.end) == score_key(tie.first); ++tie.end) {
        tie.gain += gains.gain(math::from_sort_key(~label_key(tie.end)));
      }
      visit(tie);
    }
  }

  // The sum of term(tie, rank) over the ranks that count.
  template <typename Term>
  KINDLING_HOST_DEVICE double sum_ranks(int64_t cutoff, const Term& term) const {
    double sum = 0;
    for_each_tie(cutoff, [&](const Tie& tie) {
      for (int64_t rank = tie.first; rank < math::min(tie.end, cutoff); ++rank)
        sum += term(tie, rank);
    });
    return sum;
  }
};

struct WeightedScore {
  double value;
  double weight;  // zero leaves it out
};

// The threads that score one query. All get the result, and a term may share out its work.
struct OneThread {
  static constexpr int32_t size = 1;

  int32_t member() const { return 0; }
  uint64_t sum(uint64_t own) const { return own; }
};

// A weighted metric of the top ranks, whose measure is NaN if no document is relevant.
template <typename Measure>
struct OfTopRanks {
  int64_t cutoff;
  double if_none_relevant;

  template <typename Team>
  KINDLING_HOST_DEVICE WeightedScore operator()(const ScoredQuery& query, Team) const {
    const double value = Measure{}(query, cutoff);
    return {value != value ? if_none_relevant : value, query.weight};
  }
};

struct Ndcg {
  KINDLING_HOST_DEVICE double operator()(const ScoredQuery& query, int64_t cutoff) const {
    const double gain = query.sum_ranks(cutoff, [&](const Tie& tie, int64_t rank) {
      return tie.gain / tie.size() * query.gains.discounts[rank];
    });
    return gain / query.gains.ideal(query.best_labels, math::min(query.size, cutoff));
  }
};

struct Precision {
  KINDLING_HOST_DEVICE double operator()(const ScoredQuery& query, int64_t cutoff) const {
    const double hits =
        query.sum_ranks(cutoff, [](const Tie& tie, int64_t) { return tie.gain / tie.size(); });
    return hits / static_cast<double>(math::min(query.size, cutoff));
  }
};

struct AveragePrecision {
  KINDLING_HOST_DEVICE double operator()(const ScoredQuery& query, int64_t cutoff) const {
    double earlier_hits = 0;
    const double sum = query.sum_ranks(cutoff, [&](const Tie& tie, int64_t rank) {
      // If this rank is a hit, the tie's other hits are spread evenly over its other ranks.
      const double hit_rate = tie.size() == 1 ? 0 : (tie.gain - 1) / (tie.size() - 1);
      const double hits = earlier_hits + static_cast<double>(rank - tie.first) * hit_rate + 1;
      if (rank + 1 == tie.end) earlier_hits += tie.gain;
      return tie.gain / tie.size() * hits / static_cast<double>(rank + 1);
    });
    double most_hits = 0;
    for (int64_t rank = 0; rank < math::min(query.size, cutoff); ++rank) {
      most_hits += query.best_labels[rank];
    }
    return sum / most_hits;
  }
};

// A query's area counts once, if it is defined.
KINDLING_HOST_DEVICE inline WeightedScore as_query_area(double area) {
  return {area, area != area ? 0.0 : 1.0};
}

// Of a query's pairs with different labels, the share that the scores put in order. A tie counts as
// half.
struct OrderedPairShare {
  template <typename Team>
  KINDLING_HOST_DEVICE WeightedScore operator()(const ScoredQuery& query, Team team) const {
    uint64_t pairs = 0;
    uint64_t halves = 0;
    for (int64_t above = team.member(); above < query.size; above += Team::size) {
      const uint32_t label = query.label_key(above);
      const uint32_t score = query.score_key(above);
      for (int64_t below = above + 1; below < query.size; ++below) {
        pairs += label != query.label_key(below) ? 1 : 0;
        halves += label >= query.label_key(below) ? 0 : score == query.score_key(below) ? 1 : 2;
      }
    }
    const auto all_pairs = static_cast<double>(team.sum(pairs));
    return as_query_area(static_cast<double>(team.sum(halves)) / (2 * all_pairs));
  }
};

struct QueryPrecisionRecall {
  template <typename Team>
  KINDLING_HOST_DEVICE WeightedScore operator()(const ScoredQuery& query, Team) const {
    CurvePoint point{0, 0, 0};
    double area = 0;
    query.for_each_tie(query.size, [&](const Tie& tie) {
      const CurvePoint next{0, point.positives + tie.gain,
                            point.negatives + (tie.size() - tie.gain)};
      area += PrecisionRecallArea{}(point, next);
      point = next;
    });
    return as_query_area(PrecisionRecallArea::finish(area, point));
  }
};

using QueryTerm =
    std::variant<OfTopRanks<Ndcg>, OfTopRanks<Precision>, OfTopRanks<AveragePrecision>,
                 OrderedPairShare, QueryPrecisionRecall>;

}  // namespace kindling
