#pragma once

#include "cuda/runtime/stream.h"
#include "data/targets.h"
#include "objective/row_loss.h"

namespace kindling::cuda {

// Runs a RowLoss on the device, which holds the labels and weights for it.
class LossDifferentiator {
 public:
  LossDifferentiator(const Targets& targets, Stream& stream);

  // The planes are on the device. It does not wait.
  void run(const RowLoss& loss, Planes<const float> margins, Planes<float> gradients,
           Planes<float> hessians);

 private:
  Stream& stream_;
  DeviceArray<float> labels_;
  DeviceArray<float> weights_;  // or empty
};

}  // namespace kindling::cuda
