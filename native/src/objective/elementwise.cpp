// Objectives that fit each output to a label of its own.

#include "objective/families.h"
#include "objective/intercept.h"
#include "objective/labels.h"
#include "objective/link.h"
#include "objective/parameters.h"
#include "objective/row_objective.h"

namespace kindling {
namespace {

enum class Intercept { mean, step_from_zero, step_from_mean };

struct Recipe {
  const char* name;
  RowLoss::Formula formula;
  LabelDomain labels;
  Link link;
  Intercept intercept;
};

class ElementwiseObjective final : public RowObjective {
 public:
  ElementwiseObjective(int32_t outputs, Recipe recipe)
      : RowObjective(outputs, {recipe.formula, {}}), recipe_(std::move(recipe)) {}

  void check(const Targets& targets) const override {
    check_labels(targets, output_count(), recipe_.labels, recipe_.name);
  }

  std::vector<float> estimate_base_scores(const Targets& targets,
                                          const Context& context) const override {
    std::vector<float> scores(output_count());
    if (recipe_.intercept != Intercept::step_from_zero) {
      scores = label_means(targets, output_count(), context);
    }
    if (recipe_.intercept != Intercept::mean) {
      scores = newton_step(*this, scores, targets, context);
      apply_inverse(recipe_.link, scores, context.instruction_set);
    }
    return to_base_scores(recipe_.link, scores);
  }

  std::vector<float> to_margins(Span<const float> base_scores) const override {
    return apply_link(recipe_.link, base_scores, recipe_.name);
  }

  void to_values(float* margins, int64_t rows, InstructionSet set) const override {
    apply_inverse(recipe_.link, {margins, rows * output_count()}, set);
  }

 private:
  Recipe recipe_;
};

// The mean of the labels knows nothing of scale_pos_weight, so a Newton step replaces it.
template <typename Loss>
Recipe with_scaled_positives(const KindlingObjective& parameters, const char* name,
                             const LabelDomain& labels, Link link) {
  const float scale = require_not_negative("scale_pos_weight", parameters.scale_positive_weight);
  return {name, PositivesScaled<Loss>{scale}, labels, link,
          std::abs(scale - 1) > 1e-6F ? Intercept::step_from_zero : Intercept::mean};
}

Recipe choose_recipe(const KindlingObjective& parameters) {
  switch (parameters.kind) {
    case KINDLING_OBJECTIVE_KIND_SQUARED_ERROR:
      return with_scaled_positives<SquaredLoss>(parameters, "reg:squarederror",
                                                LabelDomain::finite(), Link::identity);
    case KINDLING_OBJECTIVE_KIND_LOGISTIC_REGRESSION:
      return with_scaled_positives<LogisticLoss>(parameters, "reg:logistic",
                                                 LabelDomain::probability(), Link::logit);
    case KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC:
      return with_scaled_positives<LogisticLoss>(parameters, "binary:logistic",
                                                 LabelDomain::probability(), Link::logit);
    case KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW:
      return with_scaled_positives<LogisticLoss>(parameters, "binary:logitraw",
                                                 LabelDomain::probability(), Link::identity);
    case KINDLING_OBJECTIVE_KIND_GAMMA:
      return with_scaled_positives<GammaLoss>(parameters, "reg:gamma", LabelDomain::positive(),
                                              Link::log);
    case KINDLING_OBJECTIVE_KIND_SQUARED_LOG_ERROR:
      return {"reg:squaredlogerror", SquaredLogLoss{}, LabelDomain::above_minus_one(),
              Link::identity, Intercept::step_from_zero};
    case KINDLING_OBJECTIVE_KIND_PSEUDO_HUBER_ERROR:
      return {"reg:pseudohubererror", PseudoHuberLoss{huber_slope(parameters)},
              LabelDomain::finite(), Link::identity, Intercept::step_from_zero};
    case KINDLING_OBJECTIVE_KIND_ABSOLUTE_ERROR:
      return {"reg:absoluteerror", AbsoluteLoss{}, LabelDomain::finite(), Link::identity,
              Intercept::step_from_mean};
    case KINDLING_OBJECTIVE_KIND_BINARY_HINGE:
      return {"binary:hinge", HingeLoss{}, LabelDomain::probability(), Link::step,
              Intercept::step_from_zero};
    case KINDLING_OBJECTIVE_KIND_POISSON:
      require_not_negative("max_delta_step", parameters.poisson_max_delta_step);
      return {"count:poisson", PoissonLoss{math::exp(parameters.poisson_max_delta_step)},
              LabelDomain::not_negative(), Link::log_of_count, Intercept::mean};
    case KINDLING_OBJECTIVE_KIND_TWEEDIE:
      return {"reg:tweedie", TweedieLoss{tweedie_power(parameters.tweedie_variance_power)},
              LabelDomain::not_negative(), Link::log_of_count, Intercept::mean};
    default:
      fail(KINDLING_STATUS_INVALID_ARGUMENT, "The objective kind ", parameters.kind,
           " is unknown.");
  }
}

}  // namespace

std::unique_ptr<const Objective> make_elementwise(const KindlingObjective& parameters) {
  return std::make_unique<ElementwiseObjective>(parameters.output_count, choose_recipe(parameters));
}

}  // namespace kindling
