#pragma once

#include "common/context.h"
#include "common/planes.h"
#include "data/targets.h"

namespace kindling {

// Scores margins over all workers' rows. Sums are exact, so early stopping does not depend on
// threads or shards. Fails if the metric does not suit the labels or the outputs.
double score(const KindlingMetric& metric, const KindlingObjective& objective,
             const Targets& targets, Planes<const float> margins, const Context& context);

}  // namespace kindling
