#pragma once

#include <vector>

#include "kindling.h"
#include "objective/loss_units.h"

namespace kindling {

// KindlingTreeOptions, checked, with copies in place of its pointers.
struct TreeOptions : KindlingTreeOptions {
  TreeOptions(const KindlingTreeOptions& options, int32_t feature_count);

  // The most leaves that max_depth and max_leaves allow.
  int64_t leaf_limit() const;

  // Puts the least gain, and the parameters that were left at their defaults, in the loss's units.
  void scale_defaults(const LossUnits& units, bool refits_leaves);

  // For the parameters that count rows.
  void count_rows(int64_t weighted_rows);

  // A new last feature, derived from a categorical one, may go wherever that may.
  void add_feature_like(int32_t source, int32_t added);

  double rows_in_root = 1;
  double least_gain = 1e-6F;  // XGBoost takes no split that gains less
  double step_unit = 1;
  double category_smoothing = 0;
  std::vector<int8_t> monotone;                          // for each feature, or empty
  std::vector<std::vector<int32_t>> interaction_groups;  // each ascending
};

}  // namespace kindling
