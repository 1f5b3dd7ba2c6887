#pragma once

#include <optional>

#include "cuda/runtime/stream.h"
#include "data/targets.h"

namespace kindling::cuda {

// A data set's queries on the device. Data without groups is one query.
struct QueriesView {
  int64_t count;
  const int64_t* offsets;    // count + 1
  const uint32_t* by_label;  // each query's rows, from the best label down
  const float* best_labels;  // the labels of those
  const double* discounts;   // for every rank of the longest query
};

// A copy of Targets on the device. Arrays that the targets lack are null.
class DeviceTargets {
 public:
  DeviceTargets(const Targets& targets, Stream& stream);

  int64_t rows() const { return rows_; }
  const float* labels() const { return labels_.data(); }
  const float* weights() const { return weights_.data(); }
  const float* base_margins() const { return base_margins_.data(); }

  // A warp takes a query, so the device would idle while it worked through one of these.
  bool has_long_queries() const { return longest_query_ > std::max<int64_t>(1 << 14, rows_ / 16); }

  // The first call sorts the labels, and waits.
  QueriesView queries();

  // Gives each query's places from the greatest value down, with ties in their order. The value of
  // place p is values[rows[p]], or values[p] if `rows` is null. The result is in scratch memory.
  const uint32_t* order_descending(const float* values, const uint32_t* rows) const;

 private:
  struct SortedLabels {
    DeviceArray<uint32_t> rows;
    DeviceArray<float> labels;
    DeviceArray<double> discounts;
  };

  int64_t query_count() const { return query_offsets_.size() - 1; }

  Stream& stream_;
  int64_t rows_;
  int64_t longest_query_ = 0;
  DeviceArray<float> labels_;
  DeviceArray<float> weights_;
  DeviceArray<float> base_margins_;
  DeviceArray<int64_t> query_offsets_;
  std::optional<SortedLabels> sorted_labels_;
};

}  // namespace kindling::cuda
