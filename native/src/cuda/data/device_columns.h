#pragma once

#include "cuda/data/row_feed.h"
#include "data/sorted_columns.h"
#include "data/targets.h"

namespace kindling::cuda {

// Consecutive features of a feed, in one sorted array on the device. One radix sort serves them
// all, however many or uneven they are. Each question sends its lists there and back.
class DeviceColumns final : public SortedColumns {
 public:
  // Of device memory, for each value.
  static int64_t bytes_per_value(const Targets& targets) {
    return targets.weights.empty() ? 17 : 33;
  }

  // The stream is that of the feed's conveyor.
  DeviceColumns(const RowFeed& feed, const Targets& targets, Stream& stream);

  // As ColumnSorter::sort. It keeps its memory for the next features.
  void sort(int32_t first_feature, Span<const int64_t> counts, double weight_scale);

  KeyLists distinct_keys(ColumnList columns, Span<const int64_t> limits) const override;
  RankLists weights_below(ColumnList columns, const KeyLists& keys, bool weighted) const override;
  KeyLists keys_at(ColumnList columns, const RankLists& ranks, bool weighted) const override;

 private:
  bool uses_weights(bool weighted) const { return weighted && row_weights_.size() > 0; }

  const RowFeed& feed_;
  Stream& stream_;
  DeviceArray<float> row_weights_;
  DeviceArray<uint64_t> key_buffers_;
  DeviceArray<uint32_t> weight_buffers_;
  DeviceArray<uint64_t> weight_sums_;

  Span<const uint64_t> keys_;
  Span<const uint64_t> distinct_before_;  // how many smaller keys are distinct, at each place
  Span<const uint64_t> weight_before_;    // each place of the keys, and their end

  // For each column and the end.
  std::vector<uint64_t> first_places_;
  std::vector<uint64_t> first_weights_;
};

}  // namespace kindling::cuda
