#include "cuda/train/split_finder.h"

#include <cstddef>
#include <numeric>

#include "math/bits.h"
#include "tree/split_candidates.h"

namespace kindling::cuda {

SplitFinder::SplitFinder(const DeviceMatrix& matrix, const TreeOptions& options, Stream& stream)
    : matrix_(matrix), stream_(stream), monotone_(stream.to_device(options.monotone)) {
  for (const FeatureBins& feature : matrix.layout().features) {
    const bool sorted =
        feature.categorical && feature.bin_count >= options.max_categories_for_one_hot;
    first_keys_.push_back(sorted ? static_cast<int32_t>(view_.keys_per_job) : -1);
    if (!sorted) continue;
    view_.keys_per_job += feature.bin_count;
    view_.most_sorted_bins = std::max(view_.most_sorted_bins, feature.bin_count);
  }
  device_first_keys_ = stream.to_device(first_keys_);
  view_.max_category_threshold = options.max_category_threshold;
  view_.features = matrix.view().features;
  view_.monotone = monotone_.data();
  view_.first_keys = device_first_keys_.data();
}

void SplitFinder::find(Span<const SplitQuery> queries, const Histograms& histograms,
                       const SplitRules& rules) {
  // Unless columns are chosen by node, a level's queries all hold one list, which is sent once.
  listed_.clear();
  Span<const int32_t> last_features;
  FeatureList last_list{};
  int32_t most_sorted = 0;
  for (const SplitQuery& query : queries) {
    const Span<const int32_t> features = query.features;
    if (!features.empty() &&
        (features.data() != last_features.data() || features.size() != last_features.size())) {
      last_features = features;
      last_list = list(features);
      most_sorted = std::max(most_sorted, last_list.sorted);
    }
    const FeatureList own = features.empty() ? FeatureList{} : last_list;
    jobs_.add({histograms.buffer(query.buffer), query.totals[0], query.bounds[0], own, 0},
              own.tiles());
  }
  view_.rules = rules.gain;
  view_.listed = stream_.send_to_scratch(listed_);

  // The sets follow the candidates, so that one copy brings back both.
  const int64_t count = queries.size();
  const int64_t bytes = count * (sizeof(ChosenSplit) + view_.set_words() * sizeof(uint32_t));
  auto* found = stream_.scratch<std::byte>(bytes);
  auto* best = reinterpret_cast<ChosenSplit*>(found);
  search_splits(stream_, view_, jobs_.send(stream_), most_sorted, best,
                reinterpret_cast<uint32_t*>(best + count));
  const auto* received = reinterpret_cast<const ChosenSplit*>(stream_.receive(found, bytes).data());
  stream_.wait();
  const auto* sets = reinterpret_cast<const uint32_t*>(received + count);
  for (int64_t index = 0; index < count; ++index) {
    describe(received[index], sets + index * view_.set_words(), queries[index], rules);
  }
}

FeatureList SplitFinder::list(Span<const int32_t> features) {
  const int64_t first = size_of(listed_);
  const auto append = [&](bool sorted, int32_t fewest_bins, int32_t most_bins) {
    const size_t before = listed_.size();
    for (const int32_t feature : features) {
      const int32_t bins = matrix_.layout().features[feature].bin_count;
      if ((first_keys_[feature] >= 0) == sorted && bins >= fewest_bins && bins <= most_bins) {
        listed_.push_back(feature);
      }
    }
    return static_cast<int32_t>(listed_.size() - before);
  };
  return {first, append(false, 1, FeatureList::most_narrow_bins),
          append(false, FeatureList::most_narrow_bins + 1, INT32_MAX), append(true, 1, INT32_MAX)};
}

void SplitFinder::describe(const ChosenSplit& chosen, const uint32_t* set, const SplitQuery& query,
                           const SplitRules& rules) {
  const Candidate& candidate = chosen.candidate;
  Split& split = *query.best;
  split.gain = candidate.gain;
  split.right_bins.clear();
  if (!split.exists()) return;
  const FeatureBins& feature = matrix_.layout().features[candidate.feature];
  split.feature = candidate.feature;
  split.default_left = candidate.default_left != 0;
  split.first_right_bin = feature.categorical ? 0 : candidate.position;
  split.left.assign(1, candidate.left);
  if (first_keys_[split.feature] >= 0) {
    // Only the side of each bin matters, not its place there.
    order_.resize(feature.bin_count);
    std::iota(order_.begin(), order_.end(), 0);
    std::partition(order_.begin(), order_.end(), [&](int32_t bin) { return test_bit(set, bin); });
    choose_category_set(order_, candidate.position, query.totals, rules.direction(split.feature),
                        split);
  } else if (feature.categorical) {
    split.right_bins.push_back(candidate.position);
  }
  route_unseen_values({&chosen.missing, 1}, query.totals, feature.bin_count, split);
}

}  // namespace kindling::cuda
