#pragma once

#include <vector>

#include "common/context.h"
#include "data/targets.h"
#include "objective/residual_passes.h"

namespace kindling {

// One output's residuals on some device, with the rows in groups such as a tree's leaves. All
// workers have the same number of groups.
struct GroupedResiduals {
  using Keys = Span<const uint32_t>;  // one for each group

  // Over all workers.
  std::vector<int64_t> reduce(const ResidualPass& pass, Keys keys) const;

  int32_t group_count;
  double total_weight;  // of all workers' rows
  FunctionView<std::vector<int64_t>(const ResidualPass&, Keys)> reduce_own_rows;
  Communicator& communicator;
};

// The rest is the host's way to find and reduce residuals.

// With one label a row, it serves every output.
void find_residuals(const Targets& targets, Planes<const float> margins, Planes<float> residuals,
                    Executor& executor);

// `groups` has each row's group as a whole number, or is empty if all are in group zero.
std::vector<int64_t> reduce_residuals(const ResidualPass& pass, GroupedResiduals::Keys keys,
                                      const float* residuals, Span<const float> groups,
                                      const Targets& targets, Executor& executor);

}  // namespace kindling
