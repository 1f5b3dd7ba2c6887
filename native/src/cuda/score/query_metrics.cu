#include "cuda/primitives/block_sums.cuh"
#include "cuda/score/metric_kernels.h"

namespace kindling::cuda {
namespace {

struct WholeWarp {
  static constexpr int32_t size = warp_size;

  __device__ int32_t member() const { return lane_index(); }
  __device__ uint64_t sum(uint64_t own) const { return warp_sum(own); }
};

struct RankedQueries {
  QueriesView queries;
  const uint32_t* order;  // of the places in by_label, from each query's highest score down
  const float* scores;
  const float* weights;
  const double* gains;
  uint64_t* keys;
};

// A warp takes a query.
template <typename Term>
__global__ void __launch_bounds__(block_size, 2)
    sum_query_terms_kernel(Term term, RankedQueries ranked, int64_t* sums) {
  __shared__ BlockExactSum scores;
  __shared__ BlockExactSum weights;
  scores.clear();
  weights.clear();
  const QueriesView& queries = ranked.queries;
  for_each_of_warp(queries.count, [&](int64_t query) {
    const int64_t first = queries.offsets[query];
    const int64_t end = queries.offsets[query + 1];
    const float weight = ranked.weights != nullptr ? ranked.weights[first] : 1;
    if (weight == 0) return;
    for (int64_t rank = first + lane_index(); rank < end; rank += warp_size) {
      const uint32_t place = ranked.order[rank];
      ranked.keys[rank] =
          ScoredQuery::key_of(ranked.scores[queries.by_label[place]], queries.best_labels[place]);
    }
    __syncwarp();
    const WeightedScore score = term(ScoredQuery{end - first,
                                                 ranked.keys + first,
                                                 queries.best_labels + first,
                                                 weight,
                                                 {ranked.gains, queries.discounts}},
                                     WholeWarp{});
    if (lane_index() != 0 || score.weight == 0) return;
    scores.add(score.value * score.weight);
    weights.add(score.weight);
  });
  scores.flush(sums);
  weights.flush(sums + ExactSum::word_count);
}

}  // namespace

void sum_query_terms(Stream& stream, const QueryMetric& metric, const ScoredPlanes& set,
                     const DeviceTargets& targets, const QueriesView& queries, int64_t* sums) {
  const RankedQueries ranked{queries,
                             targets.order_descending(set.predictions, queries.by_label),
                             set.predictions,
                             targets.weights(),
                             metric.gains.empty() ? nullptr : stream.send_to_scratch(metric.gains),
                             stream.scratch<uint64_t>(set.rows)};
  const auto launch_with = [&](auto term) {
    launch(stream, sum_query_terms_kernel<decltype(term)>,
           thread_for_each(stream, queries.count * warp_size), term, ranked, sums);
  };
  std::visit(launch_with, metric.term);
}

}  // namespace kindling::cuda
