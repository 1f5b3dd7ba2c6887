#include "tree/split_search.h"

#include "math/random_cut.h"

namespace kindling {

using Kind = HistogramLayout::Kind;

SplitSearch::SplitSearch(const HistogramLayout& layout, InstructionSet set)
    : layout_(layout),
      set_(set),
      order_(set),
      sums_(layout.outputs()),
      missing_(layout.outputs()) {}

void SplitSearch::improve(const SplitQuery& query, Range places, HistogramPart histogram,
                          const SplitRules& rules, Split& best) {
  search(query, places, histogram, rules, best);
}

void SplitSearch::improve(const SplitQuery& query, Range places, SparseHistogram histogram,
                          const SplitRules& rules, Split& best) {
  taken_ = 0;
  search(query, places, histogram, rules, best);
}

template <typename Histogram>
void SplitSearch::search(const SplitQuery& query, Range places, Histogram histogram,
                         const SplitRules& rules, Split& best) {
  if (query.features.empty()) return;
  query_ = &query;
  rules_ = &rules;
  best_ = &best;
  winner_ = nullptr;
  const ScalarGains scalar_gains(rules.gain, query.totals[0], query.bounds[0]);
  scalar_gains_ = &scalar_gains;
  allows_all_ = layout_.is_every_feature(query.features);
  mark_allowed(places, 1);

  for (int32_t end = places.first; end < places.end;) {
    const int32_t first = next_held_place(histogram, end, places.end);
    end = first + 1;
    if (first == places.end || !is_allowed(first)) continue;
    const Place& place = layout_[first];
    const bool is_random =
        rules.random_thresholds && place.kind != Kind::categorical && place.bins > 1;
    const bool is_run =
        !is_random && (place.kind == Kind::running || place.kind == Kind::indicator);
    if (is_run) end = end_of_run(first, places.end);
    const Held held = take(histogram, place.first_slot, layout_[end - 1].end_slot());
    if (is_run) {
      search_run(first, end, held);
    } else if (is_random) {
      search_random_threshold(place, held);
    } else if (!may_win(held)) {
      continue;
    } else if (place.kind == Kind::numeric) {
      search_thresholds(place, held);
    } else if (place.bins < rules.max_categories_for_one_hot) {
      search_single_categories(place, held);
    } else {
      search_category_sets(place, held);
    }
  }

  mark_allowed(places, 0);
  scalar_gains_ = nullptr;
  if (winner_ != nullptr) route_unseen_values(missing_, query.totals, winner_->bins, best);
}

void SplitSearch::mark_allowed(Range places, uint8_t flag) {
  if (allows_all_) return;
  allowed_.resize(layout_.feature_count());
  const Span<const int32_t> features = query_->features;
  const int32_t* first = std::lower_bound(features.begin(), features.end(), places.lowest_feature);
  const int32_t* end = std::upper_bound(first, features.end(), places.highest_feature);

  // Bundles may bring features from far apart, and those between belong to other ranges.
  constexpr int64_t marks_for_a_search = 16;
  if (end - first <= marks_for_a_search * (places.end - places.first)) {
    for (; first != end; ++first) allowed_[*first] = flag;
    return;
  }
  for (int32_t place = places.first; place < places.end; ++place) {
    const int32_t feature = layout_[place].feature;
    allowed_[feature] = flag != 0 && std::binary_search(first, end, feature) ? 1 : 0;
  }
}

// One list is scored under one monotone constraint.
int32_t SplitSearch::end_of_run(int32_t first, int32_t limit) const {
  limit = std::min(limit, layout_[first].run_end);
  if (allows_all_ && rules_->monotone.empty()) return limit;
  const int32_t direction = rules_->direction(layout_[first].feature);
  int32_t end = first + 1;
  while (end < limit && is_allowed(end) && rules_->direction(layout_[end].feature) == direction) {
    ++end;
  }
  return end;
}

// A feature that none of the node's rows has cannot part them.
int32_t SplitSearch::next_held_place(const SparseHistogram& histogram, int32_t place, int32_t end) {
  const Span<const uint32_t> slots = histogram.slots;
  const auto first_slot = static_cast<uint32_t>(layout_[place].first_slot);
  while (taken_ < slots.size() && slots[taken_] < first_slot) ++taken_;
  if (taken_ == slots.size()) return end;
  return layout_.place_of(static_cast<int32_t>(slots[taken_]), place, end);
}

SplitSearch::Held SplitSearch::take(const HistogramPart& histogram, int32_t first_slot,
                                    int32_t end_slot) const {
  return {histogram.at(0, first_slot), end_slot - first_slot, histogram.plane_size, first_slot,
          nullptr};
}

SplitSearch::Held SplitSearch::take(const SparseHistogram& histogram, int32_t first_slot,
                                    int32_t end_slot) {
  const uint32_t* first = histogram.slots.data() + taken_;
  const int64_t most = std::min<int64_t>(end_slot - first_slot, histogram.slots.size() - taken_);
  const int64_t count =
      std::lower_bound(first, first + most, static_cast<uint32_t>(end_slot)) - first;
  const Held held{histogram.sums + taken_, count, histogram.slots.size(), first_slot, first};
  taken_ += count;
  return held;
}

SplitSearch::Held SplitSearch::fill_gaps(const Held& held, const Place& place) {
  if (held.count == place.bins) return held;
  filled_.ensure(size_of(sums_) * place.bins);
  for (int64_t output = 0; output < size_of(sums_); ++output) {
    GradientSum* bins = filled_.data() + output * place.bins;
    std::fill_n(bins, place.bins, GradientSum{});
    for (int64_t index = 0; index < held.count; ++index) {
      bins[held.slot(index) - place.first_slot] = held.sums[output * held.plane_size + index];
    }
  }
  return {filled_.data(), place.bins, place.bins, place.first_slot, nullptr};
}

SplitSearch::Held SplitSearch::accumulate(const Held& held) {
  filled_.ensure(size_of(sums_) * held.count);
  GradientSum* next = filled_.data();
  for (int64_t output = 0; output < size_of(sums_); ++output) {
    GradientSum running{};
    for (int64_t index = 0; index < held.count; ++index) {
      *next++ = running += held.sums[output * held.plane_size + index];
    }
  }
  return {filled_.data(), held.count, held.count, held.first_slot, held.slots};
}

void SplitSearch::load_sums(const Held& held) {
  for (int64_t output = 0; output < size_of(sums_); ++output) {
    sums_[output] = {{held.sums + output * held.plane_size, held.count}, query_->totals[output]};
  }
}

// The bound costs little beside listing or sorting, but rules out only features of few bins.
bool SplitSearch::may_win(const Held& held) const {
  constexpr int64_t most_bounded = 32;
  return sums_.size() > 1 || held.count > most_bounded ||
         scalar_gains_->may_any_set_reach({held.sums, held.count}, best_->gain);
}

void SplitSearch::search_run(int32_t first, int32_t end, const Held& held) {
  const bool are_indicators = layout_[first].kind == Kind::indicator;
  const int32_t direction = rules_->direction(layout_[first].feature);
  const Winner winner =
      score({held.sums, held.count}, direction, gain_to_beat(layout_[first].feature));
  if (winner.index >= 0) {
    const int32_t slot = held.slot(winner.index);
    const Place& place = layout_[layout_.place_of(slot, first, end)];
    if (winner.gain > gain_to_beat(place.feature)) {
      keep(place, winner.gain, held.sums + winner.index, 0);
      keep_threshold(slot - place.first_slot + 1, false);
      missing_[0] = query_->totals[0] - held.sums[winner.index + (place.end_slot() - 1 - slot)];
    }
  }

  // Without a constraint, an indicator's second candidate mirrors its first, and cannot beat it.
  if (are_indicators && direction == 0) return;
  for (int64_t index = 0; index < held.count; index += layout_[first].bins) {
    while (layout_[first].first_slot < held.slot(index)) ++first;
    search_missing_left(layout_[first], held.sums + index);
  }
}

// As visit_falling_thresholds, from running sums.
void SplitSearch::search_missing_left(const Place& place, const GradientSum* running) {
  const int32_t bins = place.bins;
  const GradientSum missing = query_->totals[0] - running[bins - 1];
  if (missing.is_zero()) return;
  const std::optional<int64_t> index = offer_candidates(place, bins, [&](int64_t, auto visit) {
    for (int32_t bin = bins - 2; bin >= 0; --bin) visit(running[bin] + missing);
    visit(missing);
  });
  if (!index) return;
  keep_threshold(bins - 1 - static_cast<int32_t>(*index), true);
  missing_[0] = missing;
}

void SplitSearch::search_thresholds(const Place& place, const Held& held) {
  load_sums(held);

  // The outputs' lists must line up, so with several, none leaves out candidates on its own.
  const auto has_missing = [](const FeatureSums& sums) { return !sums.missing().is_zero(); };
  const bool any_missing = sums_.size() > 1 && std::any_of(sums_.begin(), sums_.end(), has_missing);
  const std::optional<int64_t> index =
      offer_candidates(place, 2 * held.count, [&](int64_t output, auto visit) {
        const FeatureSums sums = sums_[output];
        const GradientSum present = visit_rising_thresholds(sums, visit);
        if (any_missing || !(present == sums.total)) visit_falling_thresholds(sums, visit);
      });
  if (!index) return;
  const bool falls = *index >= held.count;
  const int32_t bin = held.slot(falls ? 2 * held.count - 1 - *index : *index) - place.first_slot;
  keep_threshold(falls ? bin : bin + 1, falls);
  keep_missing();
}

void SplitSearch::search_random_threshold(const Place& place, Held held) {
  if (place.kind != Kind::running) held = accumulate(held);
  const auto sum_before = [&](int64_t output, int64_t index) {
    return index == 0 ? GradientSum{} : held.sums[output * held.plane_size + index - 1];
  };
  const auto present = [&](int64_t output) { return sum_before(output, held.count); };
  const RandomCut cut(query_->random, place.feature, present(0).hessian);
  const auto is_below = [&](GradientSum running) { return !cut.is_passed_by(running.hessian); };
  const int64_t own = std::partition_point(held.sums, held.sums + held.count, is_below) - held.sums;
  if (own == held.count) return;
  const int32_t taken =
      cut.takes_its_bin(sum_before(0, own).hessian, held.sums[own].hessian) ? 1 : 0;

  const std::optional<int64_t> rank =
      offer_candidates(place, RandomCandidate::count, [&](int64_t output, auto visit) {
        for (RandomCandidate candidate{0}; candidate.rank < RandomCandidate::count;
             ++candidate.rank) {
          visit(candidate.left(sum_before(output, own + taken), present(output),
                               query_->totals[output]));
        }
      });
  if (!rank) return;
  const RandomCandidate winner{static_cast<int32_t>(*rank)};
  const int32_t first_right_bin = held.slot(own) - place.first_slot + taken;
  keep_threshold(winner.parts_only_missing() ? place.bins : first_right_bin,
                 winner.sends_missing_left());
  for (int64_t output = 0; output < size_of(sums_); ++output) {
    missing_[output] = query_->totals[output] - present(output);
  }
}

void SplitSearch::search_single_categories(const Place& place, Held held) {
  load_sums(fill_gaps(held, place));
  const std::optional<int64_t> index = offer_candidates(
      place, 2 * int64_t{place.bins},
      [&](int64_t output, auto visit) { visit_single_categories(sums_[output], visit); });
  if (!index) return;
  keep_threshold(0, *index % 2 == 0);
  best_->right_bins.push_back(static_cast<int32_t>(*index / 2));
  keep_missing();
}

void SplitSearch::search_category_sets(const Place& place, Held held) {
  load_sums(held);
  if (!order_.sort(sums_, static_cast<int32_t>(place.bins - held.count), *rules_)) {
    load_sums(held = fill_gaps(held, place));
    order_.sort(sums_, 0, *rules_);
  }
  const CategoryEnds ends = order_.ends();
  const std::optional<int64_t> index = offer_candidates(
      place, ends.lowest.size() + ends.highest.size(),
      [&](int64_t output, auto visit) { visit_category_sets(sums_[output], ends, visit); });
  if (!index) return;
  keep_threshold(0, *index < ends.lowest.size());
  for (const int32_t apart : ends.set_apart_by(*index)) {
    best_->right_bins.push_back(held.slot(apart) - place.first_slot);
  }
  choose_category_set(place.bins, query_->totals, rules_->direction(place.feature), *best_);
  keep_missing();
}

// Lists up to `most` candidates, and keeps their best if it beats the node's. Returns its index.
template <typename VisitCandidates>
std::optional<int64_t> SplitSearch::offer_candidates(const Place& place, int64_t most,
                                                     const VisitCandidates& visit_candidates) {
  lefts_.ensure(size_of(sums_) * most);
  GradientSum* next = lefts_.data();
  for (int64_t output = 0; output < size_of(sums_); ++output) {
    visit_candidates(output, [&next](GradientSum left) { *next++ = left; });
  }
  const int64_t listed = next - lefts_.data();
  const int64_t count = sums_.size() == 1 ? listed : listed / size_of(sums_);
  const Winner winner =
      score({lefts_.data(), count}, rules_->direction(place.feature), gain_to_beat(place.feature));
  if (winner.index < 0) return std::nullopt;
  keep(place, winner.gain, lefts_.data() + winner.index, count);
  return winner.index;
}

// The lists of further outputs follow the first.
Winner SplitSearch::score(Span<const GradientSum> lefts, int32_t direction,
                          float gain_to_beat) const {
  Winner winner{gain_to_beat, -1};
  const int32_t outputs = layout_.outputs();
  if (outputs == 1) {
    run_vectorised(set_, [&, gains = *scalar_gains_] {
      winner = gains.find_winner(lefts, direction, gain_to_beat);
    });
    return winner;
  }
  const GainRules& rules = rules_->gain;
  const GradientSum* totals = query_->totals.data();
  const WeightBounds* bounds = query_->bounds.data();
  const double parent_score = rules.vector_node_score(outputs, totals, bounds);
  for (int64_t index = 0; index < lefts.size(); ++index) {
    const auto left_of = [&](int32_t output) { return lefts[output * lefts.size() + index]; };
    const float gain =
        rules.vector_split_gain(outputs, left_of, totals, parent_score, bounds, direction);
    if (gain > winner.gain) winner = {gain, index};
  }
  return winner;
}

// A lower feature wins a tie.
float SplitSearch::gain_to_beat(int32_t feature) const {
  return feature < best_->feature ? just_below(best_->gain) : best_->gain;
}

void SplitSearch::keep(const Place& place, float gain, const GradientSum* left,
                       int64_t plane_size) {
  winner_ = &place;
  best_->gain = gain;
  best_->feature = place.feature;
  best_->left.resize(sums_.size());
  for (int64_t output = 0; output < size_of(sums_); ++output) {
    best_->left[output] = left[output * plane_size];
  }
}

void SplitSearch::keep_threshold(int32_t first_right_bin, bool default_left) {
  best_->first_right_bin = first_right_bin;
  best_->default_left = default_left;
  best_->right_bins.clear();
}

void SplitSearch::keep_missing() {
  for (size_t output = 0; output < sums_.size(); ++output) {
    missing_[output] = winner_->has_missing ? sums_[output].missing() : GradientSum{};
  }
}

}  // namespace kindling
