#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "common/context.h"
#include "data/binned_matrix.h"
#include "data/find_cuts.h"
#include "data/targets.h"

namespace kindling {

// A table's description and targets, and the binned form that its last training used.
class Dataset {
 public:
  static constexpr int64_t max_columns = 1 << 24;

  explicit Dataset(const KindlingDatasetDescription& description);

  int64_t columns() const { return size_of(categorical_); }
  const Targets& targets() const { return targets_; }

  // Both read the source only if the last call's result does not serve. Any thread may call them.
  CutsAndSummary cuts_and_summary(const Source& source, int32_t max_bin, const Context& context);
  std::shared_ptr<const BinnedMatrix> binned(const Source& source,
                                             const std::shared_ptr<const Cuts>& cuts,
                                             const Context& context);

 private:
  Targets targets_;
  std::vector<uint8_t> categorical_;
  bool compact_;

  std::mutex mutex_;
  int32_t max_bin_ = 0;  // of found_, or zero if it cannot be reused
  CutsAndSummary found_;
  std::shared_ptr<const BinnedMatrix> binned_;
};

}  // namespace kindling
