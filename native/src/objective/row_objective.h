#pragma once

#include <utility>

#include "objective/objective.h"
#include "objective/row_loss.h"

namespace kindling {

// An objective whose gradients come from a RowLoss.
class RowObjective : public Objective {
 public:
  RowObjective(int32_t outputs, RowLoss loss) : outputs_(outputs), loss_(std::move(loss)) {}

  int32_t output_count() const final { return outputs_; }
  const RowLoss* row_loss() const final { return &loss_; }
  void compute_gradients(const GradientRequest& request, const Context& context) const final;

 private:
  int32_t outputs_;
  RowLoss loss_;
};

}  // namespace kindling
