#include "cuda/primitives/sort.cuh"
#include "cuda/train/feature_search.cuh"

namespace kindling::cuda {
namespace {

constexpr int32_t most_shared_keys = 4096;

// Gains are in double precision, and take more than 80 registers.
[[maybe_unused]] constexpr int fewest_search_blocks = 2;

// A warp takes 32 narrow features, or one wide one.
__global__ void __launch_bounds__(block_size, fewest_search_blocks)
    search_bins_kernel(SplitSearchView view, Jobs<SplitJob> jobs, Candidate* __restrict__ found) {
  const int64_t tile = global_warp_index();
  if (tile >= jobs.tile_count) return;
  const SplitJob& job = jobs.owner_of(tile);
  const FeatureList list = job.features;
  const auto own_tile = static_cast<int32_t>(tile - job.first_tile);
  if (own_tile >= list.narrow_tiles() + list.wide) return;

  // Spare lanes repeat the last narrow feature, which changes nothing.
  const bool wide = own_tile >= list.narrow_tiles();
  const int32_t place = wide ? list.narrow + own_tile - list.narrow_tiles()
                             : math::min(own_tile * warp_size + lane_index(), list.narrow - 1);
  const int32_t feature = view.listed[list.first + place];
  BestCandidate best(view, job, feature);
  search_bins(wide, view.features[feature], job.histogram, best);
  if (holds_greatest(wide ? best.key() : argmax_key(best.candidate().gain, feature))) {
    found[tile] = best.candidate();
  }
}

// A block sorts one feature's categories by weight, and its first warp scans the two ends.
__global__ void __launch_bounds__(block_size, fewest_search_blocks)
    search_category_sets_kernel(SplitSearchView view, Jobs<SplitJob> jobs, CategoryKey* all_keys,
                                Candidate* __restrict__ found) {
  const SplitJob& job = jobs.items[blockIdx.y];
  const FeatureList list = job.features;
  if (static_cast<int32_t>(blockIdx.x) >= list.sorted) return;
  const int32_t feature = view.listed[list.first + list.narrow + list.wide + blockIdx.x];
  const int32_t count = view.features[feature].bin_count;
  const GradientSum* bins = job.histogram + view.features[feature].first_slot;
  CategoryKey* kept = all_keys + blockIdx.y * view.keys_per_job + view.first_keys[feature];
  CategoryKey* keys =
      count <= most_shared_keys ? reinterpret_cast<CategoryKey*>(dynamic_shared_bytes) : kept;
  for (int32_t bin = threadIdx.x; bin < count; bin += blockDim.x) {
    keys[bin] = category_key(view.rules, bins[bin], bin);
  }
  block_sort(keys, count);
  for (int32_t index = threadIdx.x; keys != kept && index < count; index += blockDim.x) {
    kept[index] = keys[index];
  }

  if (warp_index() != 0) return;
  BestCandidate best(view, job, feature);
  const int32_t steps = math::max(0, math::min(count, view.max_category_threshold) - 1);
  search_category_sets(bins, keys, count, steps, best);
  if (holds_greatest(best.key())) {
    found[job.first_tile + list.narrow_tiles() + list.wide + blockIdx.x] = best.candidate();
  }
}

// A warp for each job takes the best of its tiles, and of equals the lowest feature.
__global__ void __launch_bounds__(block_size)
    choose_splits_kernel(SplitSearchView view, Jobs<SplitJob> jobs,
                         const CategoryKey* __restrict__ all_keys,
                         const Candidate* __restrict__ found, ChosenSplit* best, uint32_t* sets) {
  const int64_t index = global_warp_index();
  if (index >= jobs.count) return;
  const SplitJob& job = jobs.items[index];
  Candidate own{};
  for (int32_t tile = lane_index(); tile < job.features.tiles(); tile += warp_size) {
    const Candidate other = found[job.first_tile + tile];
    if (argmax_key(other.gain, other.feature) > argmax_key(own.gain, own.feature)) own = other;
  }
  if (holds_greatest(argmax_key(own.gain, own.feature))) best[index] = {own, {}};

  uint32_t* set = sets + index * view.set_words();
  for (int32_t word = lane_index(); word < view.set_words(); word += warp_size) set[word] = 0;
  __syncwarp();
  const Candidate winner = best[index].candidate;
  if (winner.gain == 0) return;
  const FeatureBins feature = view.features[winner.feature];
  const GradientSum* bins = job.histogram + feature.first_slot;
  const Run present = scan_runs(true, feature.bin_count, [&](int32_t bin) { return bins[bin]; });
  if (lane_index() == 0) best[index].missing = job.total - present.all;

  if (view.first_keys[winner.feature] < 0) return;
  const CategoryKey* keys = all_keys + index * view.keys_per_job + view.first_keys[winner.feature];
  for (int32_t place = lane_index(); place < winner.position; place += warp_size) {
    const auto bin = static_cast<uint32_t>(keys[place]);
    atomicOr(set + bin / 32, 1U << (bin % 32));
  }
}

}  // namespace

void search_splits(Stream& stream, const SplitSearchView& view, const Jobs<SplitJob>& jobs,
                   int32_t most_sorted, ChosenSplit* best, uint32_t* sets) {
  auto* found = stream.scratch<Candidate>(jobs.tile_count);
  auto* keys = stream.scratch<CategoryKey>(jobs.count * view.keys_per_job);
  launch(stream, search_bins_kernel, warp_for_each(jobs.tile_count), view, jobs, found);

  // A thread exchanges two keys.
  const int64_t warps =
      std::min<int64_t>(divide_up(view.most_sorted_bins, 2 * warp_size), warps_per_block);
  const Shape sorting{
      dim3(most_sorted, jobs.count), static_cast<int>(std::max<int64_t>(warps, 1)) * warp_size,
      std::min(view.most_sorted_bins, most_shared_keys) * static_cast<int>(sizeof(CategoryKey))};
  launch(stream, search_category_sets_kernel, sorting, view, jobs, keys, found);
  launch(stream, choose_splits_kernel, warp_for_each(jobs.count), view, jobs, keys, found, best,
         sets);
}

}  // namespace kindling::cuda
