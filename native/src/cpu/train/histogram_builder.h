#pragma once

#include "cpu/train/row_partition.h"
#include "cpu/train/tile_flush.h"
#include "cpu/train/tree_gradients.h"

namespace kindling {

// `count` of a node's sampled rows, from the `first` onwards.
struct SampledRows {
  int32_t node;
  int64_t first;
  int64_t count;
};

// Sums rows into histograms. It holds scratch memory, so each thread has its own.
class HistogramBuilder {
 public:
  HistogramBuilder(const BinnedMatrix& matrix, const RowPartition& partition,
                   const TreeGradients& gradients, int32_t outputs, InstructionSet set);

  // Writes the sums of the rows. `next` are the rows that this thread expects to sum next, if any.
  void sum(SampledRows own, SampledRows next, Write write, GradientSum* histogram);

 private:
  struct SlotRange {
    int32_t begin;
    int32_t end;
  };

  void find_untiled_slots();
  Span<const uint32_t> read_block(SampledRows rows, Buffer<uint32_t>& ids) const;

  template <typename Sum>
  void sum_bytes(Span<const uint32_t> rows, const Sum* values, Sum* tile, Write write,
                 GradientSum* histogram);

  template <typename Sum>
  void sum_untiled(Span<const uint32_t> rows, const Sum* values, Write write,
                   GradientSum* histogram);

  const BinnedMatrix& matrix_;
  const RowPartition& partition_;
  const TreeGradients& gradients_;
  int32_t outputs_;
  InstructionSet set_;
  std::vector<SlotRange> untiled_slots_;

  Buffer<uint32_t> rows_;  // one block's
  Buffer<uint32_t> next_rows_;
  Buffer<GradientSum> pairs_;  // in the order of rows_
  Buffer<int64_t> packed_tile_;
  Buffer<GradientSum> wide_tile_;  // both are all zero between uses
};

}  // namespace kindling
