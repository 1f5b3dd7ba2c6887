#pragma once

#include <optional>

#include "cpu/train/round_gradients.h"
#include "cpu/train/row_partition.h"

namespace kindling {

// One tree's gradients on their way to integers: sampled, counted and quantised.
//
// The counts choose the scale, but that is as a rule the last tree's. So the pass that counts also
// quantises by that scale, and only a wrong guess costs a second pass.
class TreeGradients {
 public:
  // `first_row` places this worker's rows among all workers'.
  TreeGradients(const RoundGradients& round, Shards shards, int64_t first_row,
                const Context& context);

  void count_importances(OutputRange outputs, Span<int64_t> counts) const;

  // Also starts the partition's root.
  ExponentHistogram sample(OutputRange outputs, const RowSampling& sampling,
                           RowPartition& partition);

  void quantise(const GradientScale& scale, Span<GradientSum> totals);

  bool is_narrow() const { return scale_.narrow; }
  const int64_t* packed(int32_t output) const {
    return reinterpret_cast<const int64_t*>(integers_.data()) + output * shards_.rows();
  }
  const GradientSum* wide(int32_t output) const {
    return integers_.data() + output * shards_.rows();
  }

 private:
  using Block = RoundGradients::Block;
  using Scratch = RoundGradients::Scratch;
  using Factors = std::array<float, RoundGradients::block_rows>;

  struct Rows {
    int64_t first;
    int64_t count;
  };

  template <typename Visit>
  void for_each_block(int64_t shard, const Visit& visit) const;
  template <typename Visit>
  void read_sampled(int64_t shard, uint64_t* bitmap, const Visit& visit) const;

  void find_importances(OutputRange outputs, Rows rows, Factors& importances) const;
  void draw_factors(Rows rows, Factors& factors, uint64_t* bitmap) const;
  void quantise_block(int64_t shard, int32_t output, Rows rows, Block block);

  const RoundGradients& round_;
  Shards shards_;
  int64_t first_row_;
  const Context& context_;
  OutputRange outputs_{};
  RowSampling sampling_;
  GradientScale scale_{};
  Buffer<GradientSum> integers_;     // narrow pairs go two to an element
  std::vector<GradientSum> totals_;  // by shard and output
};

}  // namespace kindling
