#pragma once

#include <variant>
#include <vector>

#include "math/loss/asymmetric.h"
#include "math/loss/binary.h"
#include "math/loss/failure_time.h"
#include "math/loss/log_link.h"
#include "math/loss/robust.h"
#include "math/loss/softmax.h"
#include "math/loss/squared.h"

namespace kindling {

// A loss that each row can differentiate alone, on the host or on a device: visit the formula and
// call differentiate<capacity>(formula, LossRows). The only sum that must come first is the
// residual scale of math/loss/robust.h, where uses_residual_scale says so.
struct RowLoss {
  using Formula = std::variant<PositivesScaled<SquaredLoss>, PositivesScaled<LogisticLoss>,
                               PositivesScaled<GammaLoss>, SquaredLogLoss, PseudoHuberLoss,
                               AbsoluteLoss, HingeLoss, PoissonLoss, TweedieLoss, QuantileLoss,
                               ExpectileLoss, SoftmaxLoss, FailureTimeLoss<NormalNoise>,
                               FailureTimeLoss<LogisticNoise>, FailureTimeLoss<ExtremeNoise>>;

  Formula formula;
  std::vector<float> alphas;  // one an output, or empty
};

}  // namespace kindling
