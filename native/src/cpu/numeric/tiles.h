#pragma once

#include "numeric/arithmetic.h"
#include "numeric/table.h"

namespace kindling::numeric {

struct Tile {
  int64_t first_row;
  int32_t rows;  // the other lanes hold zeros
  const float* values;
};

// A table as tiles: held in one copy, or else made from the source on each pass.
class Tiles {
 public:
  Tiles(const Table& table, Executor& executor, bool hold);

  // Visits them in parallel.
  void for_each(FunctionView<void(const Tile&, int32_t thread)> use) const;

 private:
  const Table& table_;
  Executor& executor_;
  Buffer<float> held_;
};

}  // namespace kindling::numeric
