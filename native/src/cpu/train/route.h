#pragma once

#include <vector>

#include "data/binned_matrix.h"
#include "tree/split.h"

namespace kindling {

// A split as the set of a column's codes that go right. Thresholds, categories, missing values and
// bundles then all take one kernel.
class Route {
 public:
  // The most rows whose sides fit a word.
  static constexpr int64_t block_rows = 64;

  void assign(const Split& split, const BinnedMatrix& matrix, InstructionSet set);

  // Bit i is set if rows[i] goes right.
  uint64_t find_sides(Span<const uint32_t> rows, InstructionSet set) const;

  // Writes the bitmap of those of a bitmap's rows that go right.
  void find_sides(Span<const uint64_t> rows, uint32_t first_row, InstructionSet set,
                  uint64_t* right) const;

 private:
  void send(int32_t code, bool right);
  void decode(const Decoding& decoding, InstructionSet set);

  BinnedColumn column_;
  std::vector<uint32_t> words_;  // at least 256 bits
};

}  // namespace kindling
