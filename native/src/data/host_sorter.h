#pragma once

#include <optional>

#include "common/buffer.h"
#include "data/host_columns.h"
#include "data/source.h"
#include "data/targets.h"

namespace kindling {

// Sorts a column on each thread.
class HostSorter final : public ColumnSorter {
 public:
  // It may take `bytes_per_cell` for each cell of the table.
  HostSorter(const Source& source, const Targets& targets, int64_t bytes_per_cell,
             Executor& executor)
      : source_(source), targets_(targets), bytes_per_cell_(bytes_per_cell), executor_(executor) {}

  int64_t plan(Span<const int64_t> counts) override;
  const SortedColumns& sort(int32_t first_feature, Span<const int64_t> counts,
                            double weight_scale) override;

 private:
  const Source& source_;
  const Targets& targets_;
  int64_t bytes_per_cell_;
  Executor& executor_;
  Buffer<uint32_t> keys_;
  Buffer<uint32_t> weights_;
  std::optional<HostColumns> columns_;
};

}  // namespace kindling
