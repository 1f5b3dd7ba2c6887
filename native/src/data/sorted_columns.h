#pragma once

#include <vector>

#include "common/span.h"
#include "math/device.h"

namespace kindling {

// Some of the sorted columns, and a list for each.
using ColumnList = Span<const int32_t>;
using KeyLists = std::vector<std::vector<uint32_t>>;
using RankLists = std::vector<std::vector<int64_t>>;

// No number has this sort key, so all are below it.
constexpr uint32_t key_above_all = UINT32_MAX;

// A row's weight in whole units, of which `scale` make one. Only zero stays zero.
KINDLING_HOST_DEVICE inline uint32_t integer_weight(float weight, double scale) {
  const double scaled = weight * scale;
  const auto whole = static_cast<uint32_t>(scaled);
  return whole + (whole < scaled ? 1 : 0);
}

// This worker's present values of some columns, as ascending sort keys, on the host or on a device.
// Each has an integer weight, or counts once where `weighted` is false. A question has a list
// for each of `columns`.
class SortedColumns {
 public:
  virtual ~SortedColumns() = default;

  // The smallest limits[column] distinct keys.
  virtual KeyLists distinct_keys(ColumnList columns, Span<const int64_t> limits) const = 0;

  virtual RankLists weights_below(ColumnList columns, const KeyLists& keys,
                                  bool weighted) const = 0;

  // The key that holds each of those units of the weight, counting from zero.
  virtual KeyLists keys_at(ColumnList columns, const RankLists& ranks, bool weighted) const = 0;
};

// Some sorted columns, and how their values count.
struct SortedRange {
  SortedRange without_weights() const { return {sorted, columns, false}; }
  int64_t count() const { return columns.size(); }

  const SortedColumns* sorted;
  ColumnList columns;
  bool weighted = true;
};

// Gathers consecutive features in one pass over their source, and sorts them. Rows of weight zero
// are left out. `counts` has this worker's number of values for each feature.
class ColumnSorter {
 public:
  virtual ~ColumnSorter() = default;

  // Comes first, with the survey's findings for all features, which outlast the sorting. Gives how
  // many values it can sort at once.
  virtual int64_t plan(Span<const int64_t> counts, Span<const uint8_t> flags) = 0;

  // The result lasts until the next call.
  virtual const SortedColumns& sort(int32_t first_feature, Span<const int64_t> counts,
                                    double weight_scale) = 0;
};

}  // namespace kindling
