#pragma once

#include "cuda/data/device_targets.h"
#include "objective/residuals.h"

// The functions of objective/residuals.h, for arrays on the device.
namespace kindling::cuda {

void find_residuals(Stream& stream, const DeviceTargets& targets, int32_t label_width,
                    Planes<const float> margins, float* residuals);

// It waits.
std::vector<int64_t> reduce_residuals(Stream& stream, const ResidualPass& pass,
                                      GroupedResiduals::Keys keys, const float* residuals,
                                      const float* groups, const DeviceTargets& targets);

}  // namespace kindling::cuda
