#pragma once

#include <algorithm>

#include "common/thread_pool.h"
#include "predict/predictor.h"

namespace kindling {

// The threads worth starting for a request. Each should have several times the work that starting
// and joining it takes.
inline int32_t useful_threads(const Request& request, double cycles_per_row, int64_t block_rows) {
  constexpr double cycles_per_thread = 400'000;
  const auto rows = static_cast<double>(request.batch().rows());
  const double useful = std::min(rows * cycles_per_row / cycles_per_thread,
                                 (rows - 1) / static_cast<double>(block_rows) + 1);
  const int32_t allowed = std::min(request.threads(), ThreadPool::max_threads);
  return static_cast<int32_t>(std::clamp<double>(useful, 1, allowed));
}

}  // namespace kindling
