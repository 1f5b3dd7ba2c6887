#pragma once

#include <vector>

#include "common/buffer.h"
#include "common/context.h"
#include "data/source.h"
#include "data/targets.h"

namespace kindling {

// This worker's present values of one feature, as ascending sort keys, each with an integer weight.
class SortedColumn {
 public:
  SortedColumn() = default;

  // Sorts the arrays in place and borrows them. Null weights are all one.
  SortedColumn(Span<uint32_t> keys, uint32_t* weights);

  // The same keys, each of weight one.
  SortedColumn without_weights() const;

  int64_t total_weight() const { return weight_before(keys_.size()); }
  int64_t weight_below(uint32_t key) const;

  // The key that holds unit `rank` of the weight, counting from zero.
  uint32_t key_at(int64_t rank) const;

  // The smallest `limit` distinct keys.
  std::vector<uint32_t> distinct_keys(int64_t limit) const;

 private:
  static constexpr int64_t checkpoint_spacing = 32;

  int64_t weight_before(int64_t index) const;

  Span<const uint32_t> keys_;
  const uint32_t* weights_ = nullptr;
  std::vector<int64_t> checkpoints_;  // running sums of the weights
};

// Consecutive features, gathered in one pass over the source and sorted. Rows of weight zero are
// left out.
class SortedColumns {
 public:
  // `counts` has this worker's number of such values for each of the features. `weight_scale`
  // turns a weight into an integer.
  SortedColumns(const Source& source, const Targets& targets, double weight_scale,
                int32_t first_feature, Span<const int64_t> counts, Executor& executor);

  Span<const SortedColumn> columns() const { return columns_; }

 private:
  Buffer<uint32_t> keys_;
  Buffer<uint32_t> weights_;
  std::vector<SortedColumn> columns_;
};

}  // namespace kindling
