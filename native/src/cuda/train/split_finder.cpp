#include "cuda/train/split_finder.h"

#include <cstddef>

#include "cuda/primitives/job_list.h"
#include "math/bits.h"
#include "tree/split_candidates.h"

namespace kindling::cuda {

SplitFinder::SplitFinder(const DeviceMatrix& matrix, const TreeOptions& options, int32_t outputs,
                         Stream& stream)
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
  view_.random_thresholds = options.random_thresholds != 0;
  view_.outputs = outputs;
  view_.slots = matrix.layout().slot_count;
  view_.features = matrix.view().features;
  view_.monotone = monotone_.data();
  view_.first_keys = device_first_keys_.data();
}

void SplitFinder::find(Span<const SplitQuery> queries, const Histograms& histograms,
                       const SplitRules& rules) {
  JobList<SplitJob> job_list;
  std::vector<const SplitQuery*> searched;
  std::vector<GradientSum> totals;
  std::vector<WeightBounds> bounds;

  // Unless columns are chosen by node, a level's queries all hold one list, which is sent once.
  listed_.clear();
  Span<const int32_t> last_features;
  FeatureList features{};
  for (const SplitQuery& query : queries) {
    *query.best = {};
    if (query.features.empty()) continue;
    if (query.features.data() != last_features.data() ||
        query.features.size() != last_features.size()) {
      features = list(last_features = query.features);
    }
    if (features.blocks() == 0) continue;
    job_list.add({query.buffer * histograms.buffer_size(), features, query.random, 0},
                 features.blocks());
    searched.push_back(&query);
    totals.insert(totals.end(), query.totals.begin(), query.totals.end());
    bounds.insert(bounds.end(), query.bounds.begin(), query.bounds.end());
  }

  const int64_t count = size_of(searched);
  Jobs<SplitJob> jobs{};
  std::tie(jobs, view_.listed, view_.totals, view_.bounds, view_.finished_blocks) =
      job_list.send(stream_, listed_, totals, bounds, std::vector<uint32_t>(count));
  view_.rules = rules.gain;
  view_.sums = histograms.buffer(0);

  const int64_t bytes = ChosenSplits::bytes(view_, count);
  auto* chosen = stream_.scratch<std::byte>(bytes);
  search_splits(stream_, view_, jobs, ChosenSplits::at(chosen, view_, count));
  const auto received = ChosenSplits::at(stream_.receive(chosen, bytes).data(), view_, count);
  stream_.wait();
  for (int64_t job = 0; job < count; ++job) describe(received, job, *searched[job], rules);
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
  return {first, append(true, 1, INT32_MAX),
          append(false, FeatureList::most_narrow_bins + 1, INT32_MAX),
          append(false, 1, FeatureList::most_narrow_bins)};
}

void SplitFinder::describe(const ChosenSplits& chosen, int64_t job, const SplitQuery& query,
                           const SplitRules& rules) const {
  const Candidate& candidate = chosen.candidates[job];
  Split& split = *query.best;
  split.gain = candidate.gain;
  if (!split.exists()) return;
  const FeatureBins& feature = matrix_.layout().features[candidate.feature];
  const int64_t outputs = view_.outputs;
  split.feature = candidate.feature;
  split.default_left = candidate.default_left != 0;
  split.first_right_bin = feature.categorical ? 0 : candidate.position;
  split.left.assign(chosen.left + job * outputs, chosen.left + (job + 1) * outputs);
  if (first_keys_[split.feature] >= 0) {
    const uint32_t* goes_right = chosen.sets + job * view_.set_words();
    for (int32_t bin = 0; bin < feature.bin_count; ++bin) {
      if (test_bit(goes_right, bin) == split.default_left) split.right_bins.push_back(bin);
    }
    choose_category_set(feature.bin_count, query.totals, rules.direction(split.feature), split);
  } else if (feature.categorical) {
    split.right_bins.push_back(candidate.position);
  }
  route_unseen_values({chosen.missing + job * outputs, outputs}, query.totals, feature.bin_count,
                      split);
}

}  // namespace kindling::cuda
