// A curve is a sort by score, running sums of the weights, and a term for the end of each tie.
#include "cuda/primitives/block_sums.cuh"
#include "cuda/primitives/radix_sort.h"
#include "cuda/primitives/running_sums.h"
#include "cuda/primitives/search.h"
#include "cuda/score/metric_kernels.h"

namespace kindling::cuda {
namespace {

struct SortedCurve {
  int64_t rows;
  const uint64_t* keys;  // a score's key in the high half, and its row in the low
  CurveScale scale;

  // Planes of the positives' and the negatives' weights, and then of the rows if a term counts
  // them. They are summed as one array, so each plane's sums start from the last of the one before.
  uint64_t* counts;
  int32_t planes;

  __device__ uint32_t score_key(int64_t place) const { return keys[place] >> 32; }

  // Of the rows before this place.
  __device__ CurvePoint point_before(int64_t place) const {
    const auto sum = [&](int64_t plane) -> uint64_t {
      if (place == 0 || plane >= planes) return 0;
      return counts[plane * rows + place - 1] - (plane == 0 ? 0 : counts[plane * rows - 1]);
    };
    return scale.point({sum(2), sum(0), sum(1)});
  }

  __device__ int64_t start_of_tie(int64_t last) const {
    const uint32_t key = score_key(last);
    if (last == 0 || score_key(last - 1) != key) return last;
    return partition_point(last, [&](int64_t place) { return score_key(place) < key; });
  }
};

__global__ void __launch_bounds__(block_size)
    key_scores_kernel(ScoredPlanes set, int32_t output, uint64_t* __restrict__ keys) {
  for_each_index(set.rows, [&](int64_t row) {
    keys[row] = uint64_t{math::to_descending_key(set.prediction(output, row))} << 32 | row;
  });
}

__global__ void __launch_bounds__(block_size)
    weigh_curve_kernel(SortedCurve curve, Positives positives, ScoredPlanes set, int32_t output,
                       const float* __restrict__ weights) {
  for_each_index(curve.rows, [&](int64_t place) {
    const auto row = static_cast<int64_t>(curve.keys[place] & UINT32_MAX);
    const CurveCounts own = curve.scale.count(positive_share(positives, set, output, row),
                                              weights != nullptr ? weights[row] : 1);
    curve.counts[place] = own.positives;
    curve.counts[curve.rows + place] = own.negatives;
    if (curve.planes > 2) curve.counts[2 * curve.rows + place] = own.rows;
  });
}

template <typename Term>
__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    sum_curve_terms_kernel(Term term, SortedCurve curve, int64_t* words) {
  __shared__ BlockExactSum sum;
  sum.clear();
  double greatest = 0;
  for_each_index(curve.rows, [&](int64_t place) {
    if (place + 1 < curve.rows && curve.score_key(place + 1) == curve.score_key(place)) return;
    const double own =
        term(curve.point_before(curve.start_of_tie(place)), curve.point_before(place + 1));
    if constexpr (Term::takes_greatest) {
      greatest = math::max(greatest, own);
    } else {
      sum.add(own);
    }
  });
  sum.flush(words);
  if (greatest > 0) atomic_max(words, bit_cast<int64_t>(greatest));  // its bits order as it does
}

}  // namespace

void sum_curve_terms(Stream& stream, const CurveMetric& metric, const ScoredPlanes& set,
                     const float* weights, int64_t* sums) {
  const int32_t planes = std::holds_alternative<Significance>(metric.term) ? 3 : 2;
  auto keys = DoubleBuffer<uint64_t>::in_scratch(stream, set.rows);
  auto* counts = stream.scratch<uint64_t>(planes * set.rows);
  const Shape shape = thread_for_each(stream, set.rows);
  for (int32_t output = 0; output < set.outputs; ++output, sums += ExactSum::word_count) {
    launch(stream, key_scores_kernel, shape, set, output, keys.current);
    sort_keys(stream, keys, set.rows, 32, 64);
    const SortedCurve curve{set.rows, keys.current, metric.scales[output], counts, planes};
    launch(stream, weigh_curve_kernel, shape, curve, metric.positives, set, output, weights);
    make_running_sums(stream, counts, planes * set.rows);
    const auto launch_with = [&](auto term) {
      launch(stream, sum_curve_terms_kernel<decltype(term)>, shape, term, curve, sums);
    };
    std::visit(launch_with, metric.term);
  }
}

}  // namespace kindling::cuda
