#pragma once

#include <cmath>
#include <memory>
#include <vector>

#include "common/context.h"
#include "common/planes.h"
#include "common/span.h"
#include "data/targets.h"
#include "math/random.h"
#include "objective/link.h"
#include "objective/loss_units.h"

namespace kindling {

class RobustFit;
struct Ranking;
struct RowLoss;

// Where a margin is a logarithm, the curvature changes e-fold as it moves by one. A Newton step
// that is much longer overshoots, and the next overshoots further. Up to about 4, the steps still
// converge.
constexpr float longest_log_step = 3;

// What one round's gradients are computed from, and where they go.
struct GradientRequest {
  const Targets& targets;
  Planes<const float> margins;
  Planes<float> gradients;
  Planes<float> hessians;
  RandomKey random;   // differs from round to round
  int64_t first_row;  // of this worker, among all workers' rows
};

// A loss and its link. It is immutable, so a model's threads can share it.
class Objective {
 public:
  virtual ~Objective() = default;

  virtual int32_t output_count() const = 0;

  // Names the first label that the loss is not defined for, or a wrong number of labels a row.
  virtual void check(const Targets& targets) const = 0;

  virtual std::vector<float> estimate_base_scores(const Targets& targets,
                                                  const Context& context) const = 0;

  // The base scores that give these first predictions. Only the classes' differ from them.
  virtual std::vector<float> base_scores_for(std::vector<float> values) const { return values; }

  // Applies the link. Fails if a score is outside its domain.
  virtual std::vector<float> to_margins(Span<const float> base_scores) const = 0;

  // Weights are applied, and a row of weight zero gets exactly zero.
  virtual void compute_gradients(const GradientRequest& request, const Context& context) const = 0;

  // The formula behind compute_gradients, for a device to run. Only Cox has neither.
  virtual const RowLoss* row_loss() const { return nullptr; }
  virtual const Ranking* ranking() const { return nullptr; }

  // What finds the leaves, or null where Newton's step does.
  virtual const RobustFit* robust_fit() const { return nullptr; }

  // The furthest that a round may move a margin.
  virtual float step_limit() const { return INFINITY; }

  virtual LossUnits units(const Targets& targets, const Context& context) const {
    return {weight_unit(targets, context), 1};
  }

  virtual Transform transform() const = 0;

  // Values a row: output_count, except that softmax gives one class.
  int32_t value_count() const {
    return transform() == Transform::likeliest_class ? 1 : output_count();
  }

  // As transform_rows.
  void to_values(float* margins, int64_t rows, InstructionSet set) const {
    transform_rows(transform(), margins, rows, output_count(), set);
  }
};

// Checks the parameters that the kind uses.
std::unique_ptr<const Objective> make_objective(const KindlingObjective& parameters);

}  // namespace kindling
