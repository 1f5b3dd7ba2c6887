#include "data/find_cuts.h"

#include "common/error.h"
#include "data/cut_selection.h"
#include "data/quantile_cuts.h"
#include "data/survey.h"
#include "math/device.h"

namespace kindling {
namespace {

// Cutting a feature takes several lists, which for a short one outweigh its values.
constexpr int32_t features_at_once = 1 << 13;

// A power of two that takes the largest weight of all workers to 24 bits.
double find_weight_scale(const Targets& targets, Communicator& communicator) {
  float largest = 0;
  for (const float weight : targets.weights) largest = std::max(largest, weight);
  const auto bits = communicator.reduce(bit_cast<int32_t>(largest), Reduction::maximum);
  int exponent = 0;
  std::frexp(bit_cast<float>(static_cast<int32_t>(bits)), &exponent);
  return std::ldexp(1.0, 24 - exponent);
}

int64_t count_weighted_rows(const Targets& targets, Communicator& communicator) {
  const int64_t rows = communicator.reduce(targets.weighted_rows(), Reduction::sum);
  if (rows == 0) fail_at(-1, -1, "The training data has no row with a weight above zero.");
  return rows;
}

class CutFinder {
 public:
  CutFinder(const Source& source, const Targets& targets, const CutRequest& request,
            const Context& context)
      : source_(source),
        request_(request),
        context_(context),
        survey_(take_survey(source, targets, request.categorical, context)),
        weight_scale_(find_weight_scale(targets, context.communicator)),
        cuts_(count_weighted_rows(targets, context.communicator)) {
    if (context.communicator.size() > 1) {
      summed_counts_ = survey_.counts;
      context.communicator.allreduce(summed_counts_, Reduction::sum);
    }
    present_ = summed_counts_.empty() ? survey_.counts : summed_counts_;
    cuts_.reserve(source.columns());
    summaries_.columns.reserve(source.columns());
  }

  CutsAndSummary find() {
    const int64_t room = request_.sorter.plan(survey_.counts, survey_.flags);
    for (int32_t first = 0; first < source_.columns(); first = cuts_.feature_count()) {
      add_group(first, end_of_group(first, room));
    }
    return {std::make_shared<const Cuts>(std::move(cuts_)),
            std::make_shared<const FeatureSummary>(
                FeatureSummary{survey_.digest, std::move(summaries_)})};
  }

 private:
  bool has_missing(int32_t feature) const { return present_[feature] < cuts_.weighted_rows(); }

  // Missing takes a code too. Giving up one bin for it keeps 256 codes in a byte.
  int64_t bin_limit(int32_t feature) const {
    const bool uses_every_code = request_.max_bin == 256 || request_.max_bin == 65536;
    return request_.max_bin - (uses_every_code && has_missing(feature) ? 1 : 0);
  }

  // The features go in groups whose values fit the sorter's room.
  int32_t end_of_group(int32_t first, int64_t room) const {
    int32_t end = first;
    do {
      room -= survey_.counts[end++];
    } while (end < source_.columns() && survey_.counts[end] <= room);
    return static_cast<int32_t>(context_.communicator.reduce(end, Reduction::minimum));
  }

  // Hashing leaves most columns of a wide table unused, so no question is asked about those.
  void add_group(int32_t first, int32_t end) {
    const SortedColumns& sorted =
        request_.sorter.sort(first, {survey_.counts.data() + first, end - first}, weight_scale_);
    std::vector<int32_t> used;
    for (int32_t feature = first; feature < end; used.clear()) {
      for (; feature < end && size_of(used) < features_at_once; ++feature) {
        if (present_[feature] > 0) used.push_back(feature - first);
      }
      if (!used.empty()) add_features(first, {&sorted, used});
    }
    add_unused_up_to(end);
    summaries_.add_empty_up_to(end);
  }

  void add_unused_up_to(int32_t end) {
    for (int32_t feature = cuts_.feature_count(); feature < end; ++feature) {
      cuts_.add_feature({}, request_.categorical[feature] != 0, 0);
    }
  }

  // The columns count from the feature `first`.
  void add_features(int32_t first, const SortedRange& sorted) {
    const auto feature_at = [&](int64_t index) { return first + sorted.columns[index]; };
    std::vector<ColumnKind> kinds;
    std::vector<int64_t> limits;
    for (int64_t index = 0; index < sorted.count(); ++index) {
      const bool categorical = request_.categorical[feature_at(index)] != 0;
      kinds.push_back(categorical ? ColumnKind::categories : ColumnKind::numbers);
      limits.push_back(categorical ? INT64_MAX : bin_limit(feature_at(index)) + 1);
    }
    KeyLists distinct = find_distinct_keys(sorted, limits, context_.communicator);

    std::vector<int64_t> quantile_bins;
    for (int64_t index = 0; index < sorted.count(); ++index) {
      const bool too_many = size_of(distinct[index]) == limits[index];
      quantile_bins.push_back(too_many ? bin_limit(feature_at(index)) : 0);
      if (too_many) distinct[index].clear();
    }
    summaries_.add(first, sorted, kinds, distinct, context_.communicator);
    auto values = cut_at_quantiles(sorted, quantile_bins, context_.communicator);

    for (int64_t index = 0; index < sorted.count(); ++index) {
      const bool categorical = kinds[index] == ColumnKind::categories;
      const std::vector<uint32_t>& keys = distinct[index];
      if (!keys.empty()) {
        values[index] = categorical ? list_categories(keys) : cut_between_values(keys, keys.back());
      }
      add_unused_up_to(feature_at(index));
      cuts_.add_feature(values[index], categorical, present_[feature_at(index)]);
    }
  }

  const Source& source_;
  const CutRequest& request_;
  const Context& context_;
  Survey survey_;
  std::vector<int64_t> summed_counts_;  // empty for a lone worker
  Span<const int64_t> present_;         // the survey's counts, of all workers
  double weight_scale_;
  Cuts cuts_;
  ColumnSummaries summaries_;
};

}  // namespace

CutsAndSummary find_cuts(const Source& source, const Targets& targets, const CutRequest& request,
                         const Context& context) {
  return CutFinder(source, targets, request, context).find();
}

}  // namespace kindling
