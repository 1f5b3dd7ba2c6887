#pragma once

#include "cuda/train/histograms.h"
#include "cuda/train/split_kernels.h"
#include "tree/tree_options.h"

namespace kindling::cuda {

// Finds splits on the device, as SplitSearch does on the host.
class SplitFinder {
 public:
  SplitFinder(const DeviceMatrix& matrix, const TreeOptions& options, int32_t outputs,
              Stream& stream);

  // Fills each query's `best`, with one launch and one wait. The rules must be the options'.
  void find(Span<const SplitQuery> queries, const Histograms& histograms, const SplitRules& rules);

 private:
  FeatureList list(Span<const int32_t> features);
  void describe(const ChosenSplits& chosen, int64_t job, const SplitQuery& query,
                const SplitRules& rules) const;

  const DeviceMatrix& matrix_;
  Stream& stream_;
  std::vector<int32_t> first_keys_;
  DeviceArray<int32_t> device_first_keys_;
  DeviceArray<int8_t> monotone_;
  SplitSearchView view_{};
  std::vector<int32_t> listed_;
};

}  // namespace kindling::cuda
