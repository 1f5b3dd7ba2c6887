#pragma once

#include <vector>

#include "common/instruction_set.h"
#include "data/cuts.h"

namespace kindling {

// Cuts::code for many values of one feature at a time.
class Binner {
 public:
  Binner(const Cuts& cuts, InstructionSet set);

  // Reads `count` values that lie `stride` apart.
  void bin(int32_t feature, const float* values, int64_t stride, int64_t count,
           uint32_t* codes) const;

 private:
  const Cuts& cuts_;
  InstructionSet set_;
  std::vector<int64_t> table_starts_;  // for each feature, or -1 if it has no table
  std::vector<float> tables_;
};

}  // namespace kindling
