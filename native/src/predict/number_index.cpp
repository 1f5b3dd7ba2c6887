#include "predict/number_index.h"

#include <algorithm>

namespace kindling {

NumberIndex::NumberIndex(std::vector<int32_t> numbers) : numbers_(std::move(numbers)) {
  const int64_t largest =
      numbers_.empty() ? -1 : *std::max_element(numbers_.begin(), numbers_.end());
  if (largest >= 1024 + 256 * size_of(numbers_)) {
    std::sort(numbers_.begin(), numbers_.end());
    numbers_.erase(std::unique(numbers_.begin(), numbers_.end()), numbers_.end());
    return;
  }
  places_.assign(largest + 2, -1);
  for (const int32_t number : numbers_) places_[number] = 0;
  numbers_ = std::vector<int32_t>();
  for (int64_t number = 0; number <= largest; ++number) {
    if (places_[number] < 0) continue;
    places_[number] = size();
    numbers_.push_back(static_cast<int32_t>(number));
  }
}

int32_t NumberIndex::search(int32_t number) const {
  const auto found = std::lower_bound(numbers_.begin(), numbers_.end(), number);
  if (found == numbers_.end() || *found != number) return -1;
  return static_cast<int32_t>(found - numbers_.begin());
}

}  // namespace kindling
