#pragma once

#include "cuda/data/device_targets.h"
#include "objective/problem.h"

namespace kindling::cuda {

// A Problem's targets and margins, on the host and on the device.
struct DeviceProblem {
  DeviceProblem(const testing::Problem& problem, Stream& stream)
      : targets(problem.targets()),
        outputs(problem.objective.output_count),
        host_margins(problem.margin_planes()),
        device_targets(targets, stream),
        device_margins(stream.to_device(host_margins)) {}

  Planes<float> on_host() { return {host_margins.data(), targets.rows, outputs}; }
  Planes<float> on_device() const { return {device_margins.data(), targets.rows, outputs}; }

  Targets targets;
  int32_t outputs;
  std::vector<float> host_margins;
  DeviceTargets device_targets;
  DeviceArray<float> device_margins;
};

// Half of them have weights, and half have margins that seldom tie. Queries have 12 rows on
// average, or about 100.
inline testing::Problem varied_problem(KindlingObjectiveKind kind, int64_t rows, RandomKey random) {
  auto problem =
      testing::Problem::random(kind, static_cast<int32_t>(rows), random.below(0, 2) == 0);
  const bool seldom_tie = random.below(1, 2) == 0;
  const bool long_queries = random.below(2, 2) == 0;
  for (int64_t index = 0; index < rows; ++index) {
    testing::Row& row = problem.rows[index];
    if (seldom_tie) row.margins[0] += random.uniform(3 + index) / 8;
    if (row.group < 0 || !long_queries) continue;
    row.group /= 8;
    if (index > 0 && problem.rows[index - 1].group == row.group) {
      row.weight = problem.rows[index - 1].weight;
    }
  }
  return problem;
}

}  // namespace kindling::cuda
