#pragma once

#include "cuda/primitives/job_list.h"
#include "cuda/train/histograms.h"
#include "cuda/train/split_kernels.h"
#include "tree/tree_options.h"

namespace kindling::cuda {

// Finds the splits of scalar leaves on the device, as SplitSearch does on the host.
class SplitFinder {
 public:
  SplitFinder(const DeviceMatrix& matrix, const TreeOptions& options, Stream& stream);

  // Fills each query's `best`, with one copy back and one wait. The rules must be the options'.
  void find(Span<const SplitQuery> queries, const Histograms& histograms, const SplitRules& rules);

 private:
  FeatureList list(Span<const int32_t> features);
  void describe(const ChosenSplit& chosen, const uint32_t* set, const SplitQuery& query,
                const SplitRules& rules);

  const DeviceMatrix& matrix_;
  Stream& stream_;
  std::vector<int32_t> first_keys_;
  DeviceArray<int32_t> device_first_keys_;
  DeviceArray<int8_t> monotone_;
  SplitSearchView view_{};

  JobList<SplitJob> jobs_;
  std::vector<int32_t> listed_;
  std::vector<int32_t> order_;
};

}  // namespace kindling::cuda
