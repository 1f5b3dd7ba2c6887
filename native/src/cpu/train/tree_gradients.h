#pragma once

#include "common/buffer.h"
#include "common/context.h"
#include "cpu/train/row_partition.h"
#include "tree/backend.h"

namespace kindling {

// The float gradients and hessians of some outputs.
struct GradientPlanes {
  Planes<const float> gradients;
  Planes<const float> hessians;
};

// One tree's gradients on their way to integers: sampled, counted and quantised.
class TreeGradients {
 public:
  // `first_row` places this worker's rows among all workers'.
  TreeGradients(Shards shards, int64_t first_row, const Context& context);

  void count_importances(GradientPlanes round, Span<int64_t> counts) const;

  // Also starts the partition's root. `round` is borrowed until quantise.
  ExponentHistogram sample(GradientPlanes round, const RowSampling& sampling, RowPartition& rows);

  void quantise(const GradientScale& scale, Span<GradientSum> totals);

  bool is_narrow() const { return narrow_; }
  const int64_t* packed(int32_t output) const {
    return reinterpret_cast<const int64_t*>(integers_.data()) + output * shards_.rows();
  }
  const GradientSum* wide(int32_t output) const {
    return integers_.data() + output * shards_.rows();
  }

 private:
  int64_t sample_shard(GradientPlanes round, const RowSampling& sampling, int32_t shard,
                       Span<uint32_t> ids);

  Shards shards_;
  int64_t first_row_;
  const Context& context_;
  GradientPlanes sampled_;
  Buffer<float> scaled_;  // backs sampled_ when rows are sampled
  bool narrow_ = false;
  Buffer<GradientSum> integers_;  // narrow pairs go two to an element
};

}  // namespace kindling
