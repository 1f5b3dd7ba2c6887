#pragma once

#include "objective/problem.h"
#include "support/gpu_test.h"
#include "support/scenarios.h"

namespace kindling::cuda {

// Mixed features with labels that suit an objective.
inline testing::Job job_for(KindlingObjectiveKind kind, int32_t rows, uint64_t seed) {
  const auto problem = testing::Problem::random(kind, rows, /*weighted=*/kind % 2 == 1);
  const Targets targets = problem.targets();
  testing::Job job{testing::Table::mixed(rows, 6, seed)};
  job.description.objective = problem.objective;
  job.table.label_width = targets.label_width;
  job.table.labels.resize(targets.labels.size());
  copy_to_rows(targets.label_planes(), job.table.labels.data());
  job.table.weights = targets.weights;
  for (size_t query = 1; query < targets.group_offsets.size(); ++query) {
    job.table.group_sizes.push_back(targets.group_offsets[query] -
                                    targets.group_offsets[query - 1]);
  }
  return job;
}

// The scores of all the metrics that suit a validation set, but for that of Cox.
inline std::vector<double> every_score(Trainer& trainer, int32_t validation) {
  std::vector<double> scores;
  for (int32_t kind = 0; kind <= KINDLING_METRIC_KIND_EXPECTILE; ++kind) {
    if (kind == KINDLING_METRIC_KIND_COX_LOSS) continue;
    const double parameter = kind == KINDLING_METRIC_KIND_AMS ? 0.5 : NAN;
    try {
      scores.push_back(
          trainer.score(validation, {static_cast<KindlingMetricKind>(kind), parameter, 0}));
    } catch (const Error& error) {
      const KindlingStatus status = error.status();
      if (status != KINDLING_STATUS_INVALID_ARGUMENT && status != KINDLING_STATUS_INVALID_DATA)
        throw;
    }
  }
  return scores;
}

}  // namespace kindling::cuda
