#pragma once

#include <functional>

#include "common/context.h"
#include "data/targets.h"
#include "metric/scorer.h"

namespace kindling {

// Scores one data set's margins over all workers' rows. Sums are exact, so early stopping does not
// depend on threads, shards or the device.
using ScoreFunction = std::function<double(Scorer&)>;

// Does once what does not depend on the margins, and fails if the metric does not suit the labels
// or the outputs. Every worker must ask. The result borrows the targets and the context.
ScoreFunction prepare_metric(const KindlingMetric& metric, const KindlingObjective& objective,
                             const Targets& targets, const Context& context);

// For one score of margins on the host.
double score(const KindlingMetric& metric, const KindlingObjective& objective,
             const Targets& targets, Planes<const float> margins, const Context& context);

}  // namespace kindling
