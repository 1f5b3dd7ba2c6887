// A forest tells apart only the categories that its sets name, which make a feature's dictionary.
// A value's place is 0 if it is missing, 1 if no set holds it, and 2 + k if it is the k-th of them.
#pragma once

#include "math/bits.h"
#include "predict/forest.h"

namespace kindling {

constexpr int32_t missing_place = 0;

inline int32_t place_count(const NumberIndex& dictionary) { return 2 + dictionary.size(); }

inline int32_t category_place(const NumberIndex& dictionary, float value) {
  return value_or_zero(value == value, 2 + dictionary.find(category_code(value)));
}

// The places that a split sends right.
inline std::vector<int32_t> member_places(const Forest& forest, const Node& split,
                                          const NumberIndex& dictionary) {
  std::vector<int32_t> members = forest.codes_of(split);
  for (int32_t& member : members) member = 2 + dictionary.find(member);
  return members;
}

}  // namespace kindling
