#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/planes.h"
#include "kindling.h"

namespace kindling {

// Everything about this worker's rows except their features.
struct Targets {
  Targets() = default;

  // Copies and checks what holds for any objective: no label is NaN, weights are finite, not
  // negative and equal within a group, base margins are finite, and the groups cover the rows.
  explicit Targets(const KindlingDatasetDescription& description);

  Planes<const float> label_planes() const { return {labels.data(), rows, label_width}; }
  Planes<const float> base_margin_planes() const {
    return {base_margins.data(), rows, base_margin_width};
  }
  // Planes of the rows' own base margins if they have them, and otherwise of these.
  std::vector<float> margins_or(Span<const float> defaults) const {
    return base_margin_width != 0 ? base_margins : constant_planes(defaults, rows);
  }
  float weight(int64_t row) const { return weights.empty() ? 1.0F : weights[row]; }
  int64_t weighted_rows() const { return rows - std::count(weights.begin(), weights.end(), 0.0F); }

  int64_t rows = 0;
  int32_t label_width = 0;
  int32_t base_margin_width = 0;
  std::vector<float> labels;           // planes
  std::vector<float> base_margins;     // planes, or empty
  std::vector<float> weights;          // or empty
  std::vector<int64_t> group_offsets;  // groups + 1, or empty
};

}  // namespace kindling
