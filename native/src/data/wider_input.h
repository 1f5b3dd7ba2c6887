#pragma once

#include <functional>

#include "common/executor.h"
#include "data/input.h"

namespace kindling {

// Numeric columns that follow from some of a row's own.
struct DerivedColumns {
  std::vector<int32_t> sources;  // ascending
  int32_t count;

  // Writes `count` numbers from the values of the sources. Threads call it at once.
  std::function<void(int64_t row, const float* sources, float* derived)> derive;
};

// The same rows with the derived columns after their own. They are worked out at each reading, a
// strip at a time, and sparse rows stay sparse. It borrows the executor.
Input widen(const Input& input, DerivedColumns columns, Executor& executor);

// Calls visit(row, values) for each row in turn, with its values of some ascending columns.
void read_columns(const Source& source, Span<const int32_t> columns,
                  FunctionView<void(int64_t row, const float* values)> visit);

}  // namespace kindling
