#include "tree/row_sampler.h"

#include <limits>
#include <numeric>

namespace kindling {
namespace {

// A bucket is the high 16 bits of a float, so its middle has the top one of the other 16 set.
float bucket_middle(int32_t bucket) { return bit_cast<float>((bucket << 16) | 0x8000); }

// Solves sum(min(1, importance / threshold)) = wanted. With the buckets up to b below the
// threshold, that is sum_below / threshold + rows_above = wanted.
float find_threshold(const std::vector<int64_t>& counts, double wanted) {
  constexpr int32_t first_infinite = 0xFF << 7;
  auto rows_above =
      static_cast<double>(std::accumulate(counts.begin() + 1, counts.end(), int64_t{0}));
  double sum_below = 0;
  double threshold = 0;
  for (int32_t bucket = 1; bucket < first_infinite; ++bucket) {
    if (counts[bucket] == 0) continue;
    if (rows_above < wanted && threshold <= bucket_middle(bucket)) break;
    sum_below += static_cast<double>(counts[bucket]) * bucket_middle(bucket);
    rows_above -= static_cast<double>(counts[bucket]);
    if (rows_above < wanted) threshold = sum_below / (wanted - rows_above);
  }
  using Limits = std::numeric_limits<float>;
  return static_cast<float>(std::clamp<double>(threshold, Limits::min(), Limits::max()));
}

}  // namespace

RowSampling plan_row_sampling(const TreeOptions& options, RandomKey tree_random,
                              OutputRange outputs, TreeBackend& backend,
                              Communicator& communicator) {
  RowSampling sampling{tree_random.with(RandomUse::rows), options.subsample};
  if (sampling.keeps_all() || options.sampling_method == KINDLING_SAMPLING_METHOD_UNIFORM) {
    return sampling;
  }
  std::vector<int64_t> counts(importance_buckets);
  backend.count_importances(outputs, counts);
  communicator.allreduce(counts, Reduction::sum);
  const int64_t rows = std::accumulate(counts.begin(), counts.end(), int64_t{0});
  sampling.threshold = find_threshold(counts, static_cast<double>(rows) * options.subsample);
  return sampling;
}

}  // namespace kindling
