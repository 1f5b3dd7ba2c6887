#pragma once

#include <algorithm>
#include <vector>

#include "common/span.h"

namespace kindling {

// Where each of `runs` runs of about equal slots starts, and then `end`. Some may be empty.
inline std::vector<int32_t> divide_features(Span<const int32_t> first_slots, int32_t first,
                                            int32_t end, int64_t runs) {
  const int64_t slots = first_slots[end] - first_slots[first];
  std::vector<int32_t> starts;
  int32_t feature = first;
  for (int64_t run = 0; run <= runs; ++run) {
    while (first_slots[feature] < first_slots[first] + slots * run / runs) ++feature;
    starts.push_back(feature);
  }
  return starts;
}

inline Span<const int32_t> features_between(Span<const int32_t> features, int32_t first,
                                            int32_t end) {
  const int32_t* from = std::lower_bound(features.begin(), features.end(), first);
  return {from, std::lower_bound(from, features.end(), end) - from};
}

}  // namespace kindling
