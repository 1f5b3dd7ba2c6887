// The candidates of split_candidates.h, shared out among lanes. Each has a rank in that file's
// order, so the best does not depend on who tried it.
#pragma once

#include "cuda/primitives/warp.cuh"
#include "cuda/train/split_kernels.h"
#include "math/scalar.h"

namespace kindling::cuda {

// Orders by gain, and then by the lower rank. Gains are not negative, so their bits order as they
// do.
__device__ inline uint64_t argmax_key(float gain, uint32_t rank) {
  return (uint64_t{bit_cast<uint32_t>(gain)} << 32) | ~rank;
}

// The best of the candidates that one thread tries for one feature.
class BestCandidate {
 public:
  __device__ BestCandidate(const SplitSearchView& view, const SplitJob& job, int32_t feature)
      : rules_(view.rules),
        total_(job.total),
        bounds_(job.bounds),
        parent_score_(rules_.node_score(total_, bounds_)),
        direction_(view.monotone != nullptr ? view.monotone[feature] : 0),
        best_{{}, 0, feature, 0, 0} {}

  __device__ void consider(GradientSum left, int32_t position, bool default_left, uint32_t rank) {
    const float gain = rules_.split_gain(left, total_, parent_score_, bounds_, direction_);
    if (argmax_key(gain, rank) <= key()) return;
    best_ = {left, gain, best_.feature, position, default_left};
    rank_ = rank;
  }

  __device__ GradientSum total() const { return total_; }
  __device__ const Candidate& candidate() const { return best_; }
  __device__ uint64_t key() const { return argmax_key(best_.gain, rank_); }

 private:
  const GainRules& rules_;
  GradientSum total_;
  WeightBounds bounds_;
  float parent_score_;
  int32_t direction_;
  Candidate best_;
  uint32_t rank_ = 0;
};

// One thread's consecutive share of a sequence of sums, and the prefix sum up to it.
struct Run {
  int32_t begin;
  int32_t end;
  GradientSum before;
  GradientSum all;
};

// Each lane adds up its own run, so one scan across the warp serves any length. All of a warp's
// lanes must agree on `shared_by_warp`.
template <typename Read>
__device__ Run scan_runs(bool shared_by_warp, int32_t count, const Read& read) {
  const int64_t length = shared_by_warp ? divide_up(count, warp_size) : count;
  const int64_t begin = shared_by_warp ? math::min<int64_t>(lane_index() * length, count) : 0;
  Run run{static_cast<int32_t>(begin),
          static_cast<int32_t>(math::min<int64_t>(begin + length, count)),
          {},
          {}};
  for (int32_t index = run.begin; index < run.end; ++index) run.all += read(index);
  if (!shared_by_warp) return run;
  const GradientSum through = warp_inclusive_sum(run.all);
  return {run.begin, run.end, through - run.all, broadcast(through, warp_size - 1)};
}

// Tries thresholds, or single categories, with missing values on both sides in one pass.
__device__ inline void search_bins(bool shared_by_warp, const FeatureBins& feature,
                                   const GradientSum* __restrict__ histogram, BestCandidate& best) {
  const GradientSum* bins = histogram + feature.first_slot;
  const Run run =
      scan_runs(shared_by_warp, feature.bin_count, [&](int32_t bin) { return bins[bin]; });
  const GradientSum missing = best.total() - run.all;
  const auto count = static_cast<uint32_t>(feature.bin_count);
  GradientSum below = run.before;
  for (int32_t bin = run.begin; bin < run.end; ++bin) {
    const GradientSum own = bins[bin];
    if (feature.categorical) {
      best.consider(best.total() - own, bin, true, 2U * bin);
      best.consider(run.all - own, bin, false, 2U * bin + 1);
    } else if (!own.is_zero()) {
      best.consider(below + own, bin + 1, false, bin);
      if (!missing.is_zero()) best.consider(below + missing, bin, true, 2 * count - 1 - bin);
    }
    below += own;
  }
}

// A category's weight in the high half, and its bin in the low.
using CategoryKey = uint64_t;

__device__ inline CategoryKey category_key(const GainRules& rules, GradientSum sum, uint32_t bin) {
  const float weight = rules.category_weight(sum);
  return (uint64_t{math::to_sort_key(weight)} << 32) | bin;
}

// A warp tries up to `steps` categories from each end of the sorted keys.
__device__ inline void search_category_sets(const GradientSum* __restrict__ bins,
                                            const CategoryKey* keys, int32_t count, int32_t steps,
                                            BestCandidate& best) {
  for (int32_t side = 0; side < 2; ++side) {
    const bool from_lowest = side == 0;
    const auto read = [&](int32_t step) {
      return bins[static_cast<uint32_t>(keys[from_lowest ? step : count - 1 - step])];
    };
    const Run run = scan_runs(true, steps, read);
    GradientSum taken = run.before;
    for (int32_t step = run.begin; step < run.end; ++step) {
      taken += read(step);
      best.consider(from_lowest ? best.total() - taken : taken,
                    from_lowest ? step + 1 : count - 1 - step, from_lowest,
                    static_cast<uint32_t>(side * steps) + step);
    }
  }
}

}  // namespace kindling::cuda
