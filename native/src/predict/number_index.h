#pragma once

#include <cstdint>
#include <vector>

#include "common/span.h"

namespace kindling {

// Numbers a set of non-negative integers from zero, in ascending order. Its memory follows how
// many they are, however large they are.
class NumberIndex {
 public:
  NumberIndex() = default;
  // In any order, and with repeats.
  explicit NumberIndex(std::vector<int32_t> numbers);

  int32_t size() const { return static_cast<int32_t>(numbers_.size()); }
  const int32_t* data() const { return numbers_.data(); }
  int32_t operator[](int32_t place) const { return numbers_[place]; }

  // The number's place, or -1.
  int32_t find(int32_t number) const {
    if (places_.empty()) return search(number);
    // Without a branch: the last place stands for all larger numbers, and for negative ones.
    const auto last = static_cast<uint32_t>(places_.size() - 1);
    const auto index = static_cast<uint32_t>(number);
    return places_[index < last ? index : last];
  }

 private:
  int32_t search(int32_t number) const;

  std::vector<int32_t> numbers_;
  std::vector<int32_t> places_;  // indexed by number, unless the numbers are too thinly spread
};

}  // namespace kindling
