#include "cuda/primitives/sort.cuh"
#include "cuda/train/feature_search.cuh"

namespace kindling::cuda {
namespace {

constexpr int32_t most_shared_keys = 4096;

// Gains are in double precision, and take more than 80 registers.
[[maybe_unused]] constexpr int fewest_search_blocks = 2;

// What the blocks of a launch hand to the last of their job.
struct SearchScratch {
  Candidate* found;  // by each warp
  CategoryKey* keys;
  GradientSum* running;
};

__device__ Candidate best_of_warp(const Candidate& own, uint64_t key) {
  return broadcast(own, lane_of_greatest(key));
}

// Of equal gains, the lowest feature's.
__device__ uint64_t key_among_features(const Candidate& candidate) {
  return argmax_key(candidate.gain, candidate.feature);
}

template <bool VectorLeaves>
class JobSearch {
 public:
  __device__ JobSearch(const SplitSearchView& view, const Jobs<SplitJob>& jobs,
                       const SearchScratch& scratch)
      : view_(view),
        scratch_(scratch),
        index_(jobs.index_of(blockIdx.x)),
        job_(jobs.items[index_]) {}

  // Gives the best candidate of this warp.
  __device__ Candidate search() const {
    const FeatureList list = job_.features;
    const auto block = static_cast<int32_t>(blockIdx.x - job_.first_tile);
    if (block < list.sorted) return search_sorted(view_.listed[list.first + block]);

    const int32_t warp = (block - list.sorted) * warps_per_block + warp_index();
    const bool wide = warp < list.wide;
    const int32_t place = wide ? warp : list.wide + (warp - list.wide) * warp_size + lane_index();
    Candidate best{};
    uint64_t key = 0;
    if (place < list.wide + list.narrow) {
      auto own = search_of(view_.listed[list.first + list.sorted + place]);
      if (own.has_random_threshold()) {
        own.try_random_threshold(wide, job_.random);
      } else {
        own.try_bins(wide);
      }
      best = own.best();
      key = wide ? own.best_key() : key_among_features(best);
    }
    return best_of_warp(best, key);
  }

  // Whether this is the one warp that goes on, after all of the job's have written what they found.
  __device__ bool is_last_to_finish() const {
    __threadfence();
    __syncthreads();
    if (warp_index() != 0) return false;
    const uint32_t finished = lane_index() == 0 ? atomicAdd(view_.finished_blocks + index_, 1U) : 0;
    const bool is_last =
        broadcast(finished, 0) + 1 == static_cast<uint32_t>(job_.features.blocks());
    __threadfence();
    return is_last;
  }

  // A warp takes the best of the job's candidates, and describes it.
  __device__ void choose(const ChosenSplits& chosen) const {
    const Candidate* found = scratch_.found + job_.first_tile * warps_per_block;
    const int32_t count = job_.features.blocks() * warps_per_block;
    Candidate best{};
    for (int32_t warp = lane_index(); warp < count; warp += warp_size) {
      const Candidate other = found[warp];
      if (key_among_features(other) > key_among_features(best)) best = other;
    }
    best = best_of_warp(best, key_among_features(best));
    if (lane_index() == 0) chosen.candidates[index_] = best;

    const bool is_sorted = best.gain > 0 && view_.first_keys[best.feature] >= 0;
    const CategoryKey* keys = is_sorted ? keys_of(best.feature) : nullptr;
    for (int32_t output = 0; output < view_.outputs; ++output)
      sum_sides(best, keys, output, chosen);

    uint32_t* set = chosen.sets + index_ * view_.set_words();
    for (int32_t word = lane_index(); word < view_.set_words(); word += warp_size) set[word] = 0;
    __syncwarp();
    for (int32_t place = lane_index(); is_sorted && place < best.position; place += warp_size) {
      atomicOr(set + bin_of(keys[place]) / 32, 1U << (bin_of(keys[place]) % 32));
    }
  }

 private:
  __device__ FeatureSearch<VectorLeaves> search_of(int32_t feature) const {
    return {view_, index_, job_, feature, scratch_.running};
  }

  __device__ CategoryKey* keys_of(int32_t feature) const {
    return scratch_.keys + index_ * view_.keys_per_job + view_.first_keys[feature];
  }

  // The block sorts the categories by weight, and its first warp scans the two ends.
  __device__ Candidate search_sorted(int32_t feature) const {
    auto own = search_of(feature);
    const int32_t count = own.bin_count();
    CategoryKey* kept = keys_of(feature);
    CategoryKey* keys =
        count <= most_shared_keys ? reinterpret_cast<CategoryKey*>(dynamic_shared_bytes) : kept;
    for (int32_t bin = threadIdx.x; bin < count; bin += block_size)
      keys[bin] = own.category_key(bin);
    block_sort(keys, count);
    for (int32_t place = threadIdx.x; keys != kept && place < count; place += block_size) {
      kept[place] = keys[place];
    }
    if (warp_index() != 0) return {};
    own.try_category_sets(keys);
    return best_of_warp(own.best(), own.best_key());
  }

  // `keys` is null unless the feature is sorted.
  __device__ void sum_sides(const Candidate& best, const CategoryKey* keys, int64_t output,
                            const ChosenSplits& chosen) const {
    const FeatureBins feature = view_.features[best.feature];
    const GradientSum* bins =
        view_.sums + job_.histogram + output * view_.slots + feature.first_slot;
    GradientSum present{};
    GradientSum left{};
    for (int32_t place = lane_index(); place < feature.bin_count; place += warp_size) {
      const GradientSum sum = bins[keys != nullptr ? bin_of(keys[place]) : place];
      const bool goes_left = keys != nullptr       ? place >= best.position
                             : feature.categorical ? place != best.position
                                                   : place < best.position;
      present += sum;
      if (goes_left) left += sum;
    }
    const int64_t result = index_ * view_.outputs + output;
    const GradientSum missing = view_.totals[result] - warp_sum(present);
    left = warp_sum(left);
    if (lane_index() != 0) return;
    chosen.left[result] = best.default_left != 0 ? left + missing : left;
    chosen.missing[result] = missing;
  }

  const SplitSearchView& view_;
  const SearchScratch& scratch_;
  int64_t index_;
  SplitJob job_;
};

template <bool VectorLeaves>
__global__ void __launch_bounds__(block_size, VectorLeaves ? 1 : fewest_search_blocks)
    search_splits_kernel(SplitSearchView view, Jobs<SplitJob> jobs, SearchScratch scratch,
                         ChosenSplits chosen) {
  const JobSearch<VectorLeaves> job(view, jobs, scratch);
  const Candidate best = job.search();
  if (lane_index() == 0) scratch.found[global_warp_index()] = best;
  if (job.is_last_to_finish()) job.choose(chosen);
}

}  // namespace

void search_splits(Stream& stream, const SplitSearchView& view, const Jobs<SplitJob>& jobs,
                   const ChosenSplits& chosen) {
  const bool vector_leaves = view.outputs > 1;
  const int64_t running_sums = vector_leaves ? int64_t{jobs.count} * view.outputs * view.slots : 0;
  const SearchScratch scratch{stream.scratch<Candidate>(jobs.tile_count * warps_per_block),
                              stream.scratch<CategoryKey>(jobs.count * view.keys_per_job),
                              stream.scratch<GradientSum>(running_sums)};
  Shape shape = block_for_each(jobs.tile_count);
  shape.shared_bytes =
      std::min(view.most_sorted_bins, most_shared_keys) * static_cast<int>(sizeof(CategoryKey));
  launch(stream, vector_leaves ? search_splits_kernel<true> : search_splits_kernel<false>, shape,
         view, jobs, scratch, chosen);
}

}  // namespace kindling::cuda
