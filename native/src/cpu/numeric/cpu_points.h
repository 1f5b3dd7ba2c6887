#pragma once

#include <vector>

#include "cpu/numeric/tiles.h"
#include "numeric/backend.h"

namespace kindling::numeric {

// The sums last from one iteration to the next, and only the rows that change cluster touch them.
class CpuPoints final : public Points {
 public:
  CpuPoints(const Table& table, const Context& context, bool hold)
      : table_(table), context_(context), tiles_(table, context.executor, hold) {}

  void find_nearest(const Matrix& centers, int32_t* clusters, double* distances) override;
  std::vector<ClusterSum> regroup(const Matrix& centers, const ClusterGrid& grid) override;

 private:
  const Table& table_;
  const Context& context_;
  Tiles tiles_;
  std::vector<int32_t> clusters_;  // -1 at first
  std::vector<ClusterSum> sums_;
};

}  // namespace kindling::numeric
