#pragma once

#include <optional>

#include "common/buffer.h"
#include "common/context.h"
#include "data/host_columns.h"
#include "data/source.h"
#include "data/targets.h"

namespace kindling {

// Sorts a column on each thread.
class HostSorter final : public ColumnSorter {
 public:
  // `compact` is for a stream, whose bins take half the memory.
  HostSorter(const Source& source, const Targets& targets, bool compact, const Context& context)
      : source_(source), targets_(targets), compact_(compact), context_(context) {}

  int64_t plan(Span<const int64_t> counts, Span<const uint8_t> flags) override;
  const SortedColumns& sort(int32_t first_feature, Span<const int64_t> counts,
                            double weight_scale) override;

 private:
  const Source& source_;
  const Targets& targets_;
  bool compact_;
  const Context& context_;
  Span<const uint8_t> flags_;  // those that need no gathering, or empty
  Buffer<uint32_t> keys_;
  Buffer<uint32_t> weights_;
  std::vector<uint32_t> ones_;  // the keys of every flag
  std::optional<HostColumns> columns_;
};

}  // namespace kindling
