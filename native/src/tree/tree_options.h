#pragma once

#include <vector>

#include "kindling.h"

namespace kindling {

// KindlingTreeOptions, checked, with copies in place of its pointers.
struct TreeOptions : KindlingTreeOptions {
  TreeOptions(const KindlingTreeOptions& options, int32_t feature_count);

  // The most leaves that max_depth and max_leaves allow.
  int64_t leaf_limit() const;

  std::vector<int8_t> monotone;                          // for each feature, or empty
  std::vector<std::vector<int32_t>> interaction_groups;  // each ascending
};

}  // namespace kindling
