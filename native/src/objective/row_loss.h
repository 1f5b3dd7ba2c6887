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
// call differentiate<capacity>(formula, LossRows).
struct RowLoss {
  using Formula =
      std::variant<PositivesScaled<SquaredLoss>, PositivesScaled<LogisticLoss>,
                   PositivesScaled<HingeLoss>, GammaLoss, SquaredLogLoss, PseudoHuberLoss,
                   AbsoluteLoss, PoissonLoss, TweedieLoss, QuantileLoss, ExpectileLoss, SoftmaxLoss,
                   FailureTimeLoss<NormalNoise>, FailureTimeLoss<LogisticNoise>,
                   FailureTimeLoss<ExtremeNoise>>;

  Formula formula;
  std::vector<float> alphas;  // one an output, or empty
};

}  // namespace kindling
