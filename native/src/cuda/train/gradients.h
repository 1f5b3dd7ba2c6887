#pragma once

#include "cuda/data/device_targets.h"
#include "objective/objective.h"
#include "objective/queries.h"
#include "objective/row_loss.h"

// An objective's compute_gradients, on the device.
namespace kindling::cuda {

struct DerivativePlanes {
  Planes<const float> margins;
  float* gradients;
  float* hessians;
};

void differentiate_rows(Stream& stream, const RowLoss& loss, const DeviceTargets& targets,
                        const DerivativePlanes& planes);

// What a round of ranking needs besides.
struct RankingRound {
  float weight_normalizer;
  RandomKey random;
  int64_t first_row;  // of this worker, among all workers' rows
};

void differentiate_queries(Stream& stream, const Ranking& ranking, DeviceTargets& targets,
                           const DerivativePlanes& planes, const RankingRound& round);

}  // namespace kindling::cuda
