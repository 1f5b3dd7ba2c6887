#pragma once

#include "cpu/train/row_partition.h"
#include "cpu/train/sections.h"
#include "cpu/train/tile_flush.h"
#include "cpu/train/tree_gradients.h"

namespace kindling {

// Sums rows into a section's slots. It holds scratch memory, so each thread has its own.
class HistogramBuilder {
 public:
  HistogramBuilder(const BinnedMatrix& matrix, const HistogramLayout& layout,
                   const RowPartition& partition, const TreeGradients& gradients,
                   InstructionSet set);

  // `next` are the rows that this thread expects to sum next, if any.
  void sum(const Section& section, SampledRows own, SampledRows next, Write write,
           HistogramPart histogram);

  // For a section with untiled features, in a time that follows the rows rather than the slots. The
  // result lasts until the next call.
  SparseHistogram sum_sparsely(const Section& section, SampledRows rows);

 private:
  Span<const uint32_t> read_block(SampledRows& rows, Buffer<uint32_t>& ids) const;
  void sum_blocks(const Section& section, SampledRows own, SampledRows next, Write write,
                  HistogramPart histogram, uint8_t* reached);

  template <typename Sum>
  void sum_bytes(const Section& section, Span<const uint32_t> rows, const Sum* values, Sum* tile,
                 Write write, HistogramPart plane);

  template <typename Sum>
  void sum_untiled(const Section& section, Span<const uint32_t> rows, const Sum* values,
                   HistogramPart plane, uint8_t* reached);

  Span<const uint32_t> list_reached(const Section& section);

  const BinnedMatrix& matrix_;
  const HistogramLayout& layout_;
  const RowPartition& partition_;
  const TreeGradients& gradients_;
  InstructionSet set_;

  Buffer<uint32_t> rows_;  // one block's
  Buffer<uint32_t> next_rows_;
  Buffer<GradientSum> pairs_;  // in the order of rows_

  // These are all zero between uses.
  Buffer<int64_t> packed_tile_;
  Buffer<GradientSum> wide_tile_;
  std::vector<GradientSum> scattered_;  // by slot
  std::vector<uint8_t> reached_;

  Buffer<uint64_t> reached_bits_;
  Buffer<uint32_t> sparse_slots_;
  Buffer<GradientSum> sparse_sums_;
};

}  // namespace kindling
