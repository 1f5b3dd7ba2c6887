#include "data/dataset.h"

#include "common/error.h"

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

CutsAndSummary Dataset::cuts_and_summary(const Source& source, int32_t max_bin,
                                         const Context& context) {
  const std::lock_guard<std::mutex> lock(mutex_);
  // With other workers, the cuts also depend on rows that this one cannot see.
  const bool alone = context.communicator.size() == 1;
  if (!alone || max_bin != max_bin_) {
    binned_.reset();
    const CutRequest request{categorical_, max_bin, compact_ ? 1 : 2};
    found_ = find_cuts(source, targets_, request, context);
    max_bin_ = alone ? max_bin : 0;
  }
  return found_;
}

std::shared_ptr<const BinnedMatrix> Dataset::binned(const Source& source,
                                                    const std::shared_ptr<const Cuts>& cuts,
                                                    const Context& context) {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (!binned_ || &binned_->cuts() != cuts.get()) {
    binned_.reset();
    binned_ = std::make_shared<const BinnedMatrix>(source, cuts, compact_, context);
  }
  return binned_;
}

}  // namespace kindling
