#pragma once

#include "common/buffer.h"
#include "metric/curve_sweep.h"
#include "metric/scorer.h"

namespace kindling {

// Scores margins that are in the host's memory. It borrows all its arguments.
class HostScorer final : public Scorer {
 public:
  HostScorer(const Targets& targets, Planes<const float> margins, const Context& context)
      : targets_(targets), margins_(margins), context_(context), sweep_(context) {}

  std::vector<double> mean_of_rows(const RowMetric& metric) override;
  double mean_of_queries(const QueryMetric& metric) override;
  std::vector<double> sweep_curves(const CurveMetric& metric) override;
  Planes<const float> on_host() override { return margins_; }

 private:
  // The predictions last until the next call.
  ScoredPlanes predict(Transform transform);

  const Targets& targets_;
  Planes<const float> margins_;
  const Context& context_;
  Buffer<float> predictions_;
  CurveSweep sweep_;
};

}  // namespace kindling
