#pragma once

#include "cuda/data/device_targets.h"
#include "metric/scorer.h"

// The sums of a Scorer over this worker's rows. Each adds to the words of ExactSums on the device.
namespace kindling::cuda {

// One sum for each of a row's terms.
void sum_row_terms(Stream& stream, const RowMetric& metric, const ScoredPlanes& set,
                   const float* weights, int64_t* sums);

// Two sums: of the queries' weighted scores, and of their weights.
void sum_query_terms(Stream& stream, const QueryMetric& metric, const ScoredPlanes& set,
                     const DeviceTargets& targets, const QueriesView& queries, int64_t* sums);

// One sum for each output. If the metric takes the greatest term, the first word has its bits.
void sum_curve_terms(Stream& stream, const CurveMetric& metric, const ScoredPlanes& set,
                     const float* weights, int64_t* sums);

}  // namespace kindling::cuda
