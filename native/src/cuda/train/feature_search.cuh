// The candidates of split_candidates.h, shared out among lanes. Each has a rank in that file's
// order, so the best does not depend on who tried it.
#pragma once

#include "cuda/primitives/warp.cuh"
#include "cuda/train/split_kernels.h"
#include "math/random_cut.h"
#include "math/scalar.h"

namespace kindling::cuda {

// Orders by gain, and then by the lower rank. Gains are not negative, so their bits order as they
// do.
__device__ inline uint64_t argmax_key(float gain, uint32_t rank) {
  return (uint64_t{bit_cast<uint32_t>(gain)} << 32) | ~rank;
}

// A category's weight in the high half, and its bin in the low.
using CategoryKey = uint64_t;

__device__ inline int32_t bin_of(CategoryKey key) { return static_cast<int32_t>(key & UINT32_MAX); }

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

// One output's sums at one place of a sequence of bins, from which a candidate's left side is made.
struct BinSums {
  __device__ GradientSum through() const { return before + own; }
  __device__ GradientSum missing() const { return total - all; }

  GradientSum before;
  GradientSum own;
  GradientSum all;    // of the sequence
  GradientSum total;  // of the node
};

// One thread's search of one feature of one node. With scalar leaves its running sums stay in
// registers. With vector leaves they are first written out, since a gain needs all outputs at once.
template <bool VectorLeaves>
class FeatureSearch {
 public:
  // `running` has room for a histogram of each job, if the leaves are vectors.
  __device__ FeatureSearch(const SplitSearchView& view, int64_t job_index, const SplitJob& job,
                           int32_t feature, GradientSum* running)
      : view_(view),
        feature_(view.features[feature]),
        bins_(view.sums + job.histogram + feature_.first_slot),
        running_(VectorLeaves ? running + job_index * outputs() * view.slots + feature_.first_slot
                              : nullptr),
        totals_(view.totals + job_index * outputs()),
        bounds_(view.bounds + job_index * outputs()),
        parent_score_(view.rules.vector_node_score(outputs(), totals_, bounds_)),
        direction_(view.monotone != nullptr ? view.monotone[feature] : 0),
        best_{0, feature, 0, 0} {}

  __device__ const Candidate& best() const { return best_; }
  __device__ uint64_t best_key() const { return argmax_key(best_.gain, best_rank_); }
  __device__ int32_t bin_count() const { return feature_.bin_count; }

  // Tries thresholds, or single categories, with missing values on both sides in one pass.
  __device__ void try_bins(bool shared_by_warp) {
    const auto count = static_cast<uint32_t>(feature_.bin_count);
    const auto try_bin = [&](int32_t bin, const auto& sums) {
      // An empty bin would repeat a candidate that comes earlier.
      if (!feature_.categorical && all_outputs([&](auto k) { return sums(k).own.is_zero(); }))
        return;
      const bool has_missing = !all_outputs([&](auto k) { return sums(k).missing().is_zero(); });
      const int32_t sides = feature_.categorical || has_missing ? 2 : 1;
#pragma unroll 1
      for (int32_t side = 0; side < sides; ++side) {
        const bool default_left = (side == 0) == feature_.categorical;
        const auto left = [&](int32_t output) {
          const BinSums at = sums(output);
          if (feature_.categorical) return (default_left ? at.total : at.all) - at.own;
          return default_left ? at.before + at.missing() : at.through();
        };
        const int32_t position = feature_.categorical || default_left ? bin : bin + 1;
        const uint32_t threshold_rank = default_left ? 2 * count - 1 - bin : bin;
        consider(left, position, default_left,
                 feature_.categorical ? 2U * bin + side : threshold_rank);
      }
    };
    scan(
        shared_by_warp, feature_.bin_count, [](int32_t bin) { return bin; }, try_bin);
  }

  __device__ bool has_random_threshold() const {
    return view_.random_thresholds && !feature_.categorical && feature_.bin_count > 1;
  }

  // The one lane that has the cut's bin tries its candidates.
  __device__ void try_random_threshold(bool shared_by_warp, RandomKey random) {
    const auto try_bin = [&](int32_t bin, const auto& sums) {
      const BinSums first = sums(0);
      const RandomCut cut(random, best_.feature, first.all.hessian);
      const int64_t through = first.through().hessian;
      if (cut.is_passed_by(first.before.hessian) || !cut.is_passed_by(through)) return;
      const bool taken = cut.takes_its_bin(first.before.hessian, through);
#pragma unroll 1
      for (RandomCandidate candidate{0}; candidate.rank < RandomCandidate::count;
           ++candidate.rank) {
        const auto left = [&](int32_t output) {
          const BinSums at = sums(output);
          return candidate.left(taken ? at.through() : at.before, at.all, at.total);
        };
        consider(left, candidate.parts_only_missing() ? feature_.bin_count : bin + (taken ? 1 : 0),
                 candidate.sends_missing_left(), candidate.rank);
      }
    };
    scan(
        shared_by_warp, feature_.bin_count, [](int32_t bin) { return bin; }, try_bin);
  }

  // As CategoryOrder::weigh.
  __device__ CategoryKey category_key(int32_t bin) const {
    double weight = 0;
    for (int32_t output = 0; output < outputs(); ++output) {
      const float axis = VectorLeaves ? view_.rules.category_weight(totals_[output]) : 1;
      weight += axis * view_.rules.category_weight(sum_of(output, bin));
    }
    return uint64_t{math::to_sort_key(static_cast<float>(weight))} << 32 | bin;
  }

  // A warp tries the categories at each end of the sorted keys.
  __device__ void try_category_sets(const CategoryKey* keys) {
    const int32_t count = feature_.bin_count;
    const int32_t steps = math::max(0, math::min(count, view_.max_category_threshold) - 1);
#pragma unroll 1
    for (int32_t side = 0; side < 2; ++side) {
      const bool from_lowest = side == 0;
      const auto bin_at = [&](int32_t step) {
        return bin_of(keys[from_lowest ? step : count - 1 - step]);
      };
      scan(true, steps, bin_at, [&](int32_t step, const auto& sums) {
        const auto left = [&](int32_t output) {
          const BinSums at = sums(output);
          return from_lowest ? at.total - at.through() : at.through();
        };
        consider(left, from_lowest ? step + 1 : count - 1 - step, from_lowest,
                 static_cast<uint32_t>(side * steps) + step);
      });
    }
  }

 private:
  __device__ int32_t outputs() const { return VectorLeaves ? view_.outputs : 1; }

  __device__ GradientSum sum_of(int64_t output, int32_t bin) const {
    return bins_[output * view_.slots + bin];
  }

  template <typename Holds>
  __device__ bool all_outputs(const Holds& holds) const {
    for (int32_t output = 0; output < outputs(); ++output) {
      if (!holds(output)) return false;
    }
    return true;
  }

  // Calls visit(place, sums) for this thread's places of a sequence. sums(output) gives BinSums.
  template <typename BinAt, typename Visit>
  __device__ void scan(bool shared_by_warp, int32_t count, const BinAt& bin_at,
                       const Visit& visit) const {
    const auto scan_output = [&](int32_t output) {
      return scan_runs(shared_by_warp, count,
                       [&](int32_t place) { return sum_of(output, bin_at(place)); });
    };
    if constexpr (VectorLeaves) {
      const auto running = [&](int64_t output) { return running_ + output * view_.slots; };
      Run run{};
      for (int32_t output = 0; output < outputs(); ++output) {
        run = scan_output(output);
        for (int32_t place = run.begin; place < run.end; ++place) {
          running(output)[place] = run.before += sum_of(output, bin_at(place));
        }
      }
      if (shared_by_warp) __syncwarp();
      for (int32_t place = run.begin; place < run.end; ++place) {
        visit(place, [&](int32_t output) {
          const GradientSum own = sum_of(output, bin_at(place));
          return BinSums{running(output)[place] - own, own, running(output)[count - 1],
                         totals_[output]};
        });
      }
      if (shared_by_warp) __syncwarp();
    } else {
      const Run run = scan_output(0);
      BinSums sums{run.before, {}, run.all, totals_[0]};
      for (int32_t place = run.begin; place < run.end; ++place, sums.before += sums.own) {
        sums.own = sum_of(0, bin_at(place));
        visit(place, [&](int32_t) { return sums; });
      }
    }
  }

  template <typename Left>
  __device__ void consider(const Left& left, int32_t position, bool default_left, uint32_t rank) {
    const GainRules& rules = view_.rules;
    const float gain =
        VectorLeaves
            ? rules.vector_split_gain(outputs(), left, totals_, parent_score_, bounds_, direction_)
            : rules.split_gain(left(0), totals_[0], static_cast<float>(parent_score_), bounds_[0],
                               direction_);
    if (argmax_key(gain, rank) <= best_key()) return;
    best_ = {gain, best_.feature, position, default_left};
    best_rank_ = rank;
  }

  const SplitSearchView& view_;
  FeatureBins feature_;
  const GradientSum* bins_;
  GradientSum* running_;
  const GradientSum* totals_;
  const WeightBounds* bounds_;
  double parent_score_;
  int32_t direction_;
  Candidate best_;
  uint32_t best_rank_ = 0;
};

}  // namespace kindling::cuda
