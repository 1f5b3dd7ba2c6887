#include "data/targets.h"

#include <cmath>

#include "common/error.h"

namespace kindling {
namespace {

std::vector<float> to_planes(const float* values, int64_t rows, int32_t width, const char* name) {
  require(width >= 0, "The width of the ", name, " is negative.");
  require(values != nullptr || rows == 0 || width == 0, "The ", name, " are null.");
  std::vector<float> planes(rows * width);
  copy_to_planes(values, {planes.data(), rows, width});
  return planes;
}

std::vector<int64_t> to_offsets(const int64_t* sizes, int64_t count, int64_t rows) {
  require(count >= 0 && (count == 0 || sizes != nullptr), "The group sizes are null.");
  if (count == 0) return {};
  std::vector<int64_t> offsets{0};
  for (int64_t group = 0; group < count; ++group) {
    if (sizes[group] < 1) {
      fail_at(-1, -1, "Group ", group, " has ", sizes[group], " rows, but it needs at least one.");
    }
    if (sizes[group] > rows - offsets.back()) {
      fail_at(-1, -1, "The groups hold more than the ", rows, " rows of the data.");
    }
    offsets.push_back(offsets.back() + sizes[group]);
  }
  if (offsets.back() != rows) {
    fail_at(-1, -1, "The groups hold ", offsets.back(), " rows, but the data has ", rows, ".");
  }
  return offsets;
}

void check_weights(const std::vector<float>& weights, const std::vector<int64_t>& group_offsets) {
  for (size_t row = 0; row < weights.size(); ++row) {
    if (!(weights[row] >= 0) || std::isinf(weights[row])) {
      fail_at(row, -1, "The weight is ", weights[row], ", but it must be finite and not negative.");
    }
  }
  for (size_t group = 0; !weights.empty() && group + 1 < group_offsets.size(); ++group) {
    const float first = weights[group_offsets[group]];
    for (int64_t row = group_offsets[group]; row < group_offsets[group + 1]; ++row) {
      if (weights[row] != first) {
        fail_at(row, -1, "The weight is ", weights[row], ", but the first row of its group has ",
                first, ". A query group has one weight.");
      }
    }
  }
}

}  // namespace

Targets::Targets(const KindlingDatasetDescription& description)
    : rows(description.row_count),
      label_width(description.label_width),
      base_margin_width(description.base_margin_width) {
  require(rows >= 0 && rows <= UINT32_MAX, "The row count is ", rows,
          ", but one worker holds from 0 to ", UINT32_MAX, " rows.");
  labels = to_planes(description.labels, rows, label_width, "labels");
  base_margins = to_planes(description.base_margins, rows, base_margin_width, "base margins");
  if (description.weights != nullptr) {
    weights.assign(description.weights, description.weights + rows);
  }
  group_offsets = to_offsets(description.group_sizes, description.group_count, rows);

  for (int64_t index = 0; index < rows * label_width; ++index) {
    if (std::isnan(description.labels[index])) {
      fail_at(index / label_width, -1, "The label is missing (NaN).");
    }
  }
  for (int64_t index = 0; index < rows * base_margin_width; ++index) {
    if (!std::isfinite(description.base_margins[index])) {
      fail_at(index / base_margin_width, -1, "The base margin is ", description.base_margins[index],
              ", but it must be finite.");
    }
  }
  check_weights(weights, group_offsets);
}

}  // namespace kindling
