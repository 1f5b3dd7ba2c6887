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

  // The same rows, with more numeric columns after their own.
  Dataset(const Dataset& narrower, int64_t added_columns);

  int64_t columns() const { return size_of(categorical_); }
  const Targets& targets() const { return targets_; }

  // These read the source only if the last call's result does not serve. Any thread may call them.

  // With no sorter, the host sorts.
  CutsAndSummary cuts_and_summary(const Source& source, int32_t max_bin, const Context& context,
                                  ColumnSorter* sorter = nullptr);

  // In the host's memory.
  std::shared_ptr<const BinnedMatrix> binned(const Source& source,
                                             const std::shared_ptr<const Cuts>& cuts,
                                             const Context& context);

  // In the form that a kind of device always takes, which bin() makes.
  template <typename Bin>
  auto binned_for(KindlingDevice device, const std::shared_ptr<const Cuts>& cuts, const Bin& bin) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (binned_.cuts != cuts || binned_.device.kind != device.kind ||
        binned_.device.ordinal != device.ordinal) {
      binned_ = {};
      binned_ = {device, cuts, bin()};
    }
    using Form = typename decltype(bin())::element_type;
    return std::const_pointer_cast<Form>(std::static_pointer_cast<const Form>(binned_.matrix));
  }

 private:
  struct Binned {
    KindlingDevice device{};
    std::shared_ptr<const Cuts> cuts;
    std::shared_ptr<const void> matrix;
  };

  Targets targets_;
  std::vector<uint8_t> categorical_;
  bool compact_;

  std::mutex mutex_;
  int32_t max_bin_ = 0;  // of found_, or zero if it cannot be reused
  CutsAndSummary found_;
  Binned binned_;
};

}  // namespace kindling
