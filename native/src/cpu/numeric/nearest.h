#pragma once

#include <vector>

#include "common/instruction_set.h"
#include "cpu/numeric/tiles.h"
#include "numeric/matrix.h"

namespace kindling::numeric {

// Measures tiles against one set of centres, which it borrows.
class NearestFinder {
 public:
  NearestFinder(const Matrix& centers, InstructionSet set)
      : centers_(centers), rounded_(centers.values().begin(), centers.values().end()), set_(set) {}

  // Writes an element for each row of the tile.
  void find(const Tile& tile, Nearest* nearest) const;

 private:
  const Matrix& centers_;
  std::vector<float> rounded_;
  InstructionSet set_;
};

}  // namespace kindling::numeric
