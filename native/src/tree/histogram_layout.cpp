#include "tree/histogram_layout.h"

#include <algorithm>

#include "common/read_ahead.h"

namespace kindling {
namespace {

using Kind = HistogramLayout::Kind;

// The candidates of vector leaves are listed output by output, so they gain nothing from a kind.
Kind kind_of(const Cuts& cuts, int32_t feature, int32_t outputs, int32_t most_running_codes) {
  if (cuts.is_categorical(feature)) return Kind::categorical;
  if (outputs > 1) return Kind::numeric;
  if (cuts.bin_count(feature) == 1) return Kind::indicator;
  return cuts.code_count(feature) <= most_running_codes ? Kind::running : Kind::numeric;
}

}  // namespace

HistogramLayout::HistogramLayout(const Cuts& cuts, Span<const int32_t> slot_order,
                                 Span<const int32_t> first_slots, int32_t outputs,
                                 int32_t most_running_codes)
    : outputs_(outputs), feature_count_(cuts.feature_count()) {
  for (int32_t feature = 0; feature < feature_count_; ++feature) {
    features_with_bins_ += cuts.bin_count(feature) > 0 ? 1 : 0;
  }
  places_.reserve(slot_order.size() + 1);
  for (const int32_t feature : slot_order) {
    const Kind kind = kind_of(cuts, feature, outputs, most_running_codes);
    has_running_sums_ |= kind == Kind::running;
    const int32_t bins = cuts.bin_count(feature);
    places_.push_back(
        {feature, first_slots[feature], bins, kind, cuts.code_count(feature) > bins, 0});
  }
  places_.push_back({-1, first_slots[feature_count_], 0, Kind::numeric, false, 0});
  for (int32_t place = size() - 1; place >= 0; --place) {
    Place& own = places_[place];
    const Place& next = places_[place + 1];
    const bool runs_on =
        next.kind == own.kind && next.feature > own.feature && next.first_slot == own.end_slot();
    own.run_end = runs_on ? next.run_end : place + 1;
  }
}

HistogramLayout::Range HistogramLayout::range(int32_t first, int32_t end) const {
  Range places{first, end, INT32_MAX, -1};
  for (int32_t place = first; place < end; ++place) {
    places.lowest_feature = std::min(places.lowest_feature, places_[place].feature);
    places.highest_feature = std::max(places.highest_feature, places_[place].feature);
  }
  return places;
}

std::vector<HistogramLayout::Range> HistogramLayout::divide(Range places, int64_t count) const {
  std::vector<Range> ranges;
  ranges.reserve(count);
  for (int32_t end = places.first; size_of(ranges) < count;) {
    const int32_t first = end;
    const int64_t slots = slot_count(places) * (size_of(ranges) + 1) / count;
    while (places_[end].first_slot < places_[places.first].first_slot + slots) ++end;
    ranges.push_back(range(first, end));
  }
  return ranges;
}

int32_t HistogramLayout::place_of(int32_t slot, int32_t first, int32_t end) const {
  const auto starts_by_slot = [slot](const Place& place) { return place.first_slot <= slot; };

  // The place is often one of the next few, so the range is first narrowed by doubling steps.
  int64_t step = 1;
  for (; first + step < end && starts_by_slot(places_[first + step]); step *= 2) {
    first += static_cast<int32_t>(step);
  }
  end = static_cast<int32_t>(std::min<int64_t>(end, first + step));
  const auto after =
      std::partition_point(places_.begin() + first, places_.begin() + end, starts_by_slot);
  return static_cast<int32_t>(after - places_.begin()) - 1;
}

void HistogramLayout::accumulate(Range places, HistogramPart histogram) const {
  for (int32_t index = places.first; has_running_sums_ && index < places.end; ++index) {
    const Place& place = places_[index];
    if (place.kind != Kind::running) continue;
    GradientSum running{};
    read_ahead<4>(
        place.bins, [bins = histogram.at(0, place.first_slot)](int64_t bin) { return bins[bin]; },
        [&running, bins = histogram.at(0, place.first_slot)](int64_t bin, GradientSum sum) {
          bins[bin] = running += sum;
        });
  }
}

}  // namespace kindling
