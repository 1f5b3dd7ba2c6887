#pragma once

#include "common/buffer.h"
#include "common/planes.h"
#include "cpu/predict/bit_forest.h"
#include "cpu/predict/byte_kernels.h"

namespace kindling {

// One thread's cells, for taking blocks of up to bit_rows rows through a BitForest.
//
// The rows that a block lacks keep old codes. Any code leads to some leaf, which is not read.
class BitBlock {
 public:
  BitBlock(const Forest& forest, const BitForest& bits, const Batch& batch, InstructionSet set);

  // Reads and checks rows `begin` to `end` of the batch.
  void encode(int64_t begin, int64_t end, RowReader& reader);

  // Adds a tree that fits to the margins of those rows, which start each plane.
  void add_tree(int64_t index, Planes<float> margins);

 private:
  void encode_dense(int64_t begin, RowReader& reader);
  void encode_sparse(int64_t begin, int64_t end);
  int64_t list_entries(int64_t begin, int64_t end);
  Span<const SlotEntry> read_entries(int64_t begin, int64_t end);
  void answer_stage(int32_t stage);

  const Forest& forest_;
  const BitForest& bits_;
  const Batch& batch_;
  InstructionSet set_;
  Buffer<RowBits> cells_;
  Buffer<RowBytes> codes_;          // by column, of a dense batch
  std::vector<int32_t> places_;     // bit_rows for each category column
  std::vector<SlotEntry> entries_;  // of a sparse block, and spare ones
  int64_t rows_ = 0;
  int32_t answered_stage_ = -1;
};

}  // namespace kindling
