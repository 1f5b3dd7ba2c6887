#pragma once

#include <utility>

#include "objective/objective.h"
#include "objective/row_loss.h"

namespace kindling {

// Writes from the first of the rows, in planes as far apart as the margins'.
void differentiate_rows(const RowLoss& loss, const Targets& targets, Planes<const float> margins,
                        int64_t first_row, int64_t count, InstructionSet set, float* gradients,
                        float* hessians);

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
