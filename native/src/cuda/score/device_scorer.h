#pragma once

#include "cuda/data/device_targets.h"
#include "math/exact_sum.h"
#include "metric/scorer.h"

namespace kindling::cuda {

// Scores margins that are on the device. Only the sums come back, with one wait.
class DeviceScorer final : public Scorer {
 public:
  // It borrows all its arguments.
  DeviceScorer(const Targets& targets, DeviceTargets& device_targets, Planes<float> margins,
               Stream& stream, const Context& context)
      : targets_(targets),
        device_targets_(device_targets),
        margins_(margins),
        stream_(stream),
        context_(context) {}

  std::vector<double> mean_of_rows(const RowMetric& metric) override;
  double mean_of_queries(const QueryMetric& metric) override;
  std::vector<double> sweep_curves(const CurveMetric& metric) override;
  Planes<const float> on_host() override;

 private:
  using AddTerms = FunctionView<void(const ScoredPlanes&, int64_t* words)>;

  // Gives sums over all workers.
  std::vector<ExactSum> sum_terms(Transform transform, int32_t count, AddTerms add_terms);

  const Targets& targets_;
  DeviceTargets& device_targets_;
  Planes<float> margins_;
  Stream& stream_;
  const Context& context_;
  std::optional<double> total_weight_;
  PinnedArray<float> host_margins_;
};

}  // namespace kindling::cuda
