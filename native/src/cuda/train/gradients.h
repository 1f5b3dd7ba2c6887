#pragma once

#include "common/context.h"
#include "cuda/runtime/stream.h"
#include "data/targets.h"
#include "objective/row_loss.h"

namespace kindling::cuda {

// Runs a RowLoss on the device, which holds the labels and weights for it.
class LossDifferentiator {
 public:
  LossDifferentiator(const Targets& targets, Stream& stream);

  // The planes are on the device. It waits only for a loss that uses a residual scale.
  void run(const RowLoss& loss, Planes<const float> margins, Planes<float> gradients,
           Planes<float> hessians, const Context& context);

 private:
  std::vector<float> residual_scales(Planes<const float> margins, const Context& context);

  Stream& stream_;
  int32_t label_width_;
  DeviceArray<float> labels_;
  DeviceArray<float> weights_;  // or empty
};

}  // namespace kindling::cuda
