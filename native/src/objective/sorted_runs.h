#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "common/span.h"

namespace kindling {

// Sorts items by their 32-bit `key`, and keeps the order of equals. `spare` has room for as many.
// The result is in one or the other.
template <typename Item>
Span<Item> sort_by_key(Span<Item> items, Item* spare) {
  uint32_t least = UINT32_MAX;
  uint32_t greatest = 0;
  for (const Item& item : items) {
    least = std::min(least, item.key);
    greatest = std::max(greatest, item.key);
  }
  if (least >= greatest) return items;

  // A radix sort of only the bits that the range of the keys needs, in digits of equal width. Few
  // items do not repay the counters of a wide digit.
  constexpr int32_t most_digit_bits = 11;
  const int32_t widest = items.size() < 2048 ? 8 : most_digit_bits;
  const int32_t bits = std::ilogb(static_cast<double>(greatest - least)) + 1;
  const int32_t passes = (bits + widest - 1) / widest;
  const int32_t digit_bits = (bits + passes - 1) / passes;
  const uint32_t digits = 1U << digit_bits;
  std::array<int64_t, 1 << most_digit_bits> places;
  for (int32_t shift = 0; shift < bits; shift += digit_bits) {
    const auto digit_of = [=](const Item& item) {
      return ((item.key - least) >> shift) & (digits - 1);
    };
    std::fill_n(places.begin(), digits, 0);
    for (const Item& item : items) ++places[digit_of(item)];
    for (int64_t digit = 0, place = 0; digit < digits; ++digit) {
      place += std::exchange(places[digit], place);
    }
    for (const Item& item : items) spare[places[digit_of(item)]++] = item;
    spare = std::exchange(items, {spare, items.size()}).data();
  }
  return items;
}

template <typename Item>
void sort_by_key(std::vector<Item>& items) {
  std::vector<Item> spare(items.size());
  if (sort_by_key<Item>(items, spare.data()).data() == spare.data()) items.swap(spare);
}

// Sorts them, and calls visit(run) for each run of equal keys. A run is in
// order of tie_break(), so floating-point sums along it do not depend on the order of the input.
template <typename Item, typename Visit>
void for_each_sorted_run(std::vector<Item>& items, const Visit& visit) {
  const auto before = [](const Item& left, const Item& right) {
    return std::pair(left.key, left.tie_break()) < std::pair(right.key, right.tie_break());
  };
  sort_by_key(items);
  for (auto first = items.begin(); first != items.end();) {
    const auto last =
        std::find_if(first, items.end(), [&](const Item& item) { return item.key != first->key; });
    if (!std::is_sorted(first, last, before)) std::sort(first, last, before);
    visit(Span<const Item>(&*first, last - first));
    first = last;
  }
}

}  // namespace kindling
