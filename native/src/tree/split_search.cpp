#include "tree/split_search.h"

namespace kindling {
namespace {

// The list is scored when it reaches this length, while it still fits the first-level cache.
constexpr int64_t batch_length = 1024;

int32_t most_bins(const Cuts& cuts) {
  int32_t most = 0;
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    most = std::max(most, cuts.bin_count(feature));
  }
  return most;
}

}  // namespace

SplitSearch::SplitSearch(const Cuts& cuts, Span<const int32_t> first_slots, int32_t outputs,
                         InstructionSet set)
    : cuts_(cuts),
      first_slots_(first_slots),
      outputs_(outputs),
      set_(set),
      sums_(outputs),
      order_(set),
      capacity_(batch_length + 2 * int64_t{most_bins(cuts)}),
      lefts_(capacity_ * outputs) {
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    indicators_.push_back(outputs == 1 && cuts.bin_count(feature) == 1 &&
                          !cuts.is_categorical(feature));
  }
}

void SplitSearch::find(const SplitQuery& query, Span<const int32_t> features,
                       HistogramPart histogram, const SplitRules& rules, Split& best) {
  query_ = &query;
  histogram_ = histogram;
  rules_ = &rules;
  best.gain = 0;
  best.right_bins.clear();
  // One list is scored under one monotone constraint.
  const auto changes_direction = [&](int32_t feature) {
    return count_ > 0 && rules.direction(feature) != rules.direction(*listed_.back().feature);
  };
  for (const int32_t* feature = features.begin(); feature != features.end();) {
    if (count_ >= batch_length || changes_direction(*feature)) keep_best_listed(best);
    if (count_ == 0) listed_.clear();
    listed_.push_back({feature, count_});
    if (is_indicator(*feature)) {
      feature = list_indicators(feature, features.end());
    } else {
      list_candidates(*feature++);
    }
  }
  keep_best_listed(best);
  if (best.exists()) describe_winner(best);
}

bool SplitSearch::is_one_hot(int32_t feature) const {
  return cuts_.bin_count(feature) < rules_->max_categories_for_one_hot;
}

void SplitSearch::load_feature(int32_t feature) {
  const int32_t first = first_slots_[feature] - histogram_.first_slot;
  for (int32_t output = 0; output < outputs_; ++output) {
    const GradientSum* plane = histogram_.sums + int64_t{output} * histogram_.plane_size;
    sums_[output] = {{plane + first, cuts_.bin_count(feature)}, query_->totals[output]};
  }
  if (cuts_.is_categorical(feature) && !is_one_hot(feature)) order_.sort(sums_, *rules_);
}

template <typename Visit>
void SplitSearch::visit_candidates(int32_t feature, int32_t output, bool has_missing,
                                   const Visit& visit) const {
  const FeatureSums sums = sums_[output];
  if (!cuts_.is_categorical(feature)) {
    const GradientSum present = visit_rising_thresholds(sums, visit);
    if (has_missing || !(present == sums.total)) visit_falling_thresholds(sums, visit);
  } else if (is_one_hot(feature)) {
    visit_single_categories(sums, visit);
  } else {
    visit_category_sets(sums, order_.bins(), category_steps(cuts_.bin_count(feature), *rules_),
                        visit);
  }
}

// An indicator's second candidate mirrors its first, and so cannot beat it. Returns where the run
// ends.
const int32_t* SplitSearch::list_indicators(const int32_t* feature, const int32_t* end) {
  end = feature + std::min<int64_t>(end - feature, batch_length - count_);
  const uint8_t* indicators = indicators_.data();
  const int32_t* first_slots = first_slots_.data();
  const HistogramPart histogram = histogram_;
  GradientSum* next = lefts_.data() + count_;
  for (; feature != end && indicators[*feature] != 0; ++feature) {
    *next++ = histogram.sums[first_slots[*feature] - histogram.first_slot];
  }
  count_ = next - lefts_.data();
  return feature;
}

void SplitSearch::list_candidates(int32_t feature) {
  load_feature(feature);

  // The outputs' lists must line up, so with several, none leaves out candidates on its own.
  const auto has_missing = [](const FeatureSums& sums) { return !sums.missing().is_zero(); };
  const bool any_missing = outputs_ > 1 && std::any_of(sums_.begin(), sums_.end(), has_missing);
  const int64_t first = count_;
  for (int32_t output = 0; output < outputs_; ++output) {
    GradientSum* lefts = lefts_.data() + output * capacity_;
    GradientSum* next = lefts + first;
    visit_candidates(feature, output, any_missing,
                     [&](CandidateName, GradientSum left) { *next++ = left; });
    count_ = next - lefts;
  }
}

Winner SplitSearch::score_scalar_leaves(int32_t direction, float gain_to_beat) const {
  Winner winner{};
  run_vectorised(set_, [&] {
    const ScalarGains gains(rules_->gain, query_->totals[0], query_->bounds[0], direction);
    winner = gains.find_winner({lefts_.data(), count_}, gain_to_beat);
  });
  return winner;
}

Winner SplitSearch::score_vector_leaves(int32_t direction, float gain_to_beat) const {
  const GainRules& rules = rules_->gain;
  const GradientSum* totals = query_->totals.data();
  const WeightBounds* bounds = query_->bounds.data();
  const double parent_score = rules.vector_node_score(outputs_, totals, bounds);
  Winner winner{gain_to_beat, -1};
  for (int64_t index = 0; index < count_; ++index) {
    const auto left_of = [&](int32_t output) { return lefts_[output * capacity_ + index]; };
    const float gain =
        rules.vector_split_gain(outputs_, left_of, totals, parent_score, bounds, direction);
    if (gain > winner.gain) winner = {gain, index};
  }
  return winner;
}

void SplitSearch::keep_best_listed(Split& best) {
  if (count_ == 0) return;
  const int32_t direction = rules_->direction(*listed_.back().feature);
  const Winner winner = outputs_ == 1 ? score_scalar_leaves(direction, best.gain)
                                      : score_vector_leaves(direction, best.gain);
  count_ = 0;
  if (winner.index < 0) return;

  const Listed listed = *std::find_if(listed_.rbegin(), listed_.rend(), [&](const Listed& each) {
    return each.first <= winner.index;
  });
  const int64_t offset = winner.index - listed.first;
  const bool in_run = is_indicator(*listed.feature);
  best.gain = winner.gain;
  best.feature = listed.feature[in_run ? offset : 0];
  best_candidate_ = in_run ? 0 : offset;
  best.left.resize(outputs_);
  for (int32_t output = 0; output < outputs_; ++output) {
    best.left[output] = lefts_[output * capacity_ + winner.index];
  }
}

void SplitSearch::describe_winner(Split& best) {
  load_feature(best.feature);
  CandidateName winner{};
  int64_t remaining = best_candidate_;
  visit_candidates(best.feature, 0, true, [&](CandidateName name, GradientSum) {
    if (remaining-- == 0) winner = name;
  });

  const bool categorical = cuts_.is_categorical(best.feature);
  best.default_left = winner.default_left;
  best.first_right_bin = categorical ? 0 : winner.position;
  if (categorical && is_one_hot(best.feature)) {
    best.right_bins = {winner.position};
  } else if (categorical) {
    choose_category_set(order_.bins(), winner.position, query_->totals,
                        rules_->direction(best.feature), best);
  }
  missing_.clear();
  for (const FeatureSums& sums : sums_) missing_.push_back(sums.missing());
  route_unseen_values(missing_, query_->totals, cuts_.bin_count(best.feature), best);
}

}  // namespace kindling
