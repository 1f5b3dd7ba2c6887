#include "data/dataset.h"

#include "common/error.h"
#include "data/host_sorter.h"

namespace kindling {

Dataset::Dataset(const KindlingDatasetDescription& description)
    : targets_(description), compact_(description.compact != 0) {
  const int64_t count = description.column_count;
  require(count >= 1 && count <= max_columns, "The data has ", count,
          " features, but it must have from 1 to ", max_columns, ".");
  categorical_.resize(count);
  if (description.categorical != nullptr) {
    std::copy_n(description.categorical, count, categorical_.begin());
  }
}

Dataset::Dataset(const Dataset& narrower, int64_t added_columns)
    : targets_(narrower.targets_),
      categorical_(narrower.categorical_),
      compact_(narrower.compact_) {
  categorical_.resize(narrower.columns() + added_columns);
}

CutsAndSummary Dataset::cuts_and_summary(const Source& source, int32_t max_bin,
                                         const Context& context, ColumnSorter* sorter) {
  const std::lock_guard<std::mutex> lock(mutex_);
  // With other workers, the cuts also depend on rows that this one cannot see.
  const bool alone = context.communicator.size() == 1;
  if (!alone || max_bin != max_bin_) {
    binned_ = {};
    HostSorter on_host(source, targets_, compact_, context);
    const CutRequest request{categorical_, max_bin, sorter != nullptr ? *sorter : on_host};
    found_ = find_cuts(source, targets_, request, context);
    max_bin_ = alone ? max_bin : 0;
  }
  return found_;
}

std::shared_ptr<const BinnedMatrix> Dataset::binned(const Source& source,
                                                    const std::shared_ptr<const Cuts>& cuts,
                                                    const Context& context) {
  return binned_for({KINDLING_DEVICE_KIND_CPU, 0}, cuts, [&] {
    return std::make_shared<const BinnedMatrix>(source, cuts, compact_, context);
  });
}

}  // namespace kindling
