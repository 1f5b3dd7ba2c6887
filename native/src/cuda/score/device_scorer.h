#pragma once

#include "cuda/data/device_targets.h"
#include "math/exact_sum.h"
#include "metric/host_scorer.h"

namespace kindling::cuda {

// Scores margins that are on the device. Only the sums come back, with one wait. The host takes
// over where a metric's scratch memory would not fit `spare_bytes`, or where it is quicker. Workers
// need not agree on that, since they exchange the same sums either way.
class DeviceScorer final : public Scorer {
 public:
  // It borrows all its arguments.
  DeviceScorer(const Targets& targets, DeviceTargets& device_targets, Planes<float> margins,
               Stream& stream, const int64_t& spare_bytes, const Context& context)
      : targets_(targets),
        device_targets_(device_targets),
        margins_(margins),
        stream_(stream),
        spare_bytes_(spare_bytes),
        context_(context) {}

  std::vector<double> mean_of_rows(const RowMetric& metric) override;
  double mean_of_queries(const QueryMetric& metric) override;
  std::vector<double> sweep_curves(const CurveMetric& metric) override;
  Planes<const float> on_host() override;

 private:
  using AddTerms = FunctionView<void(const ScoredPlanes&, int64_t* words)>;

  bool has_room(Transform transform, int64_t sorting_row_bytes) const;
  HostScorer host_scorer() { return {targets_, on_host(), context_}; }

  // Over this worker's rows.
  std::vector<ExactSum> sum_terms(Transform transform, int32_t count, AddTerms add_terms);

  const Targets& targets_;
  DeviceTargets& device_targets_;
  Planes<float> margins_;
  Stream& stream_;
  const int64_t& spare_bytes_;
  const Context& context_;
  std::optional<ExactSum> own_weight_;
  PinnedArray<float> host_margins_;
};

}  // namespace kindling::cuda
