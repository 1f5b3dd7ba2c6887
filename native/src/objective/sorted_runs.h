#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "common/span.h"

namespace kindling {

// Sorts items by their 32-bit `key`.
template <typename Item>
void sort_by_key(std::vector<Item>& items) {
  if (items.size() < 512) {
    return std::sort(items.begin(), items.end(),
                     [](const Item& left, const Item& right) { return left.key < right.key; });
  }
  constexpr int32_t digit_bits = 11;
  constexpr uint32_t digit_mask = (1U << digit_bits) - 1;
  std::vector<Item> moved(items.size());
  for (int32_t shift = 0; shift < 32; shift += digit_bits) {
    const auto digit_of = [shift](const Item& item) { return (item.key >> shift) & digit_mask; };
    std::vector<size_t> places(digit_mask + 2);
    for (const Item& item : items) ++places[digit_of(item) + 1];
    std::partial_sum(places.begin(), places.end(), places.begin());
    for (const Item& item : items) moved[places[digit_of(item)]++] = item;
    items.swap(moved);
  }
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
