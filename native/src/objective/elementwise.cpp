// Objectives that fit each output to a label of its own.

#include <algorithm>
#include <optional>

#include "objective/families.h"
#include "objective/intercept.h"
#include "objective/labels.h"
#include "objective/link.h"
#include "objective/parameters.h"
#include "objective/robust_fit.h"
#include "objective/row_objective.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

enum class Intercept { mean, step_from_zero, best_constant };

// What a change in the labels' unit does to the loss.
enum class Scaling { none, of_steps, of_hessians };

struct Recipe {
  const char* name;
  RowLoss::Formula formula;
  LabelDomain labels;
  Link link;
  Intercept intercept;
  Scaling scaling = Scaling::none;
  std::optional<RobustFit> robust_fit = std::nullopt;
};

class ElementwiseObjective : public RowObjective {
 public:
  ElementwiseObjective(int32_t outputs, Recipe recipe)
      : RowObjective(outputs, {recipe.formula, {}}), recipe_(std::move(recipe)) {}

  void check(const Targets& targets) const final {
    check_labels(targets, output_count(), recipe_.labels, recipe_.name);
  }

  std::vector<float> estimate_base_scores(const Targets& targets,
                                          const Context& context) const override {
    if (recipe_.intercept == Intercept::mean) {
      return to_base_scores(recipe_.link, label_means(targets, output_count(), context));
    }
    const std::vector<float> zeros(output_count());
    std::vector<float> scores = recipe_.intercept == Intercept::best_constant
                                    ? fit_constants(*this, zeros, targets, context)
                                    : newton_step(*this, zeros, targets, context);
    to_values(scores.data(), 1, context.instruction_set);
    return to_base_scores(recipe_.link, scores);
  }

  std::vector<float> to_margins(Span<const float> base_scores) const final {
    return apply_link(recipe_.link, base_scores, recipe_.name);
  }

  const RobustFit* robust_fit() const final {
    return recipe_.robust_fit ? &*recipe_.robust_fit : nullptr;
  }

  float step_limit() const final {
    const bool is_logarithm =
        recipe_.link == Link::log || recipe_.link == Link::log_of_count ||
        std::holds_alternative<PositivesScaled<LogisticLoss>>(recipe_.formula);
    return is_logarithm ? longest_log_step : INFINITY;
  }

  LossUnits units(const Targets& targets, const Context& context) const override {
    if (std::holds_alternative<AbsoluteLoss>(recipe_.formula))
      return quantile_units(std::vector{0.5F}, targets, context);
    LossUnits units{weight_unit(targets, context), 1};
    if (recipe_.scaling == Scaling::of_steps) {
      units.step = spread_unit(targets, output_count(), context);
      if (const auto* huber = std::get_if<PseudoHuberLoss>(&recipe_.formula)) {
        units.step = std::min(units.step, small_unit(std::abs(huber->slope)));  // bounds a gradient
      }
    } else if (recipe_.scaling == Scaling::of_hessians) {
      // Tweedie's hessian grows as mean^(2 - power), and the others' as the mean.
      const auto* tweedie = std::get_if<TweedieLoss>(&recipe_.formula);
      const double exponent = tweedie != nullptr ? 2 - tweedie->power : 1;
      const double label = positive_label_unit(targets, output_count(), context);
      units.hessian *= math::exp(exponent * math::log(label));
    }
    return units;
  }

  Transform transform() const final { return inverse_of(recipe_.link); }

 private:
  Recipe recipe_;
};

// Its hessian is 1 / (1 + value)^2, so large labels make it tiny, and Newton's step from zero falls
// far short of them. Small labels keep XGBoost's start, and so its trees.
class SquaredLogObjective final : public ElementwiseObjective {
 public:
  explicit SquaredLogObjective(int32_t outputs)
      : ElementwiseObjective(
            outputs, {"reg:squaredlogerror", SquaredLogLoss{}, LabelDomain::above_minus_one(),
                      Link::identity, Intercept::step_from_zero}) {}

  std::vector<float> estimate_base_scores(const Targets& targets,
                                          const Context& context) const override {
    std::vector<float> scores = ElementwiseObjective::estimate_base_scores(targets, context);
    const std::vector<double> means = geometric_means(targets, context);
    for (int32_t output = 0; output < output_count(); ++output) {
      if (small_unit(1 / means[output]) < 1) scores[output] = static_cast<float>(means[output] - 1);
    }
    return scores;
  }

  LossUnits units(const Targets& targets, const Context& context) const override {
    // The largest labels have the least hessians, and must not be the ones that are left unfitted.
    int64_t greatest = math::to_sort_key(0);
    for (int64_t index = 0; index < size_of(targets.labels); ++index) {
      if (targets.weight(index % targets.rows) == 0) continue;
      greatest = std::max<int64_t>(greatest, math::to_sort_key(targets.labels[index]));
    }
    greatest = context.communicator.reduce(greatest, Reduction::maximum);
    const double largest = math::from_sort_key(static_cast<uint32_t>(greatest));
    const double slope = largest > 10 ? 1 / (1 + largest) : 1;
    return {weight_unit(targets, context) * slope * slope,
            spread_unit(targets, output_count(), context)};
  }

 private:
  // Of one more than each label.
  std::vector<double> geometric_means(const Targets& targets, const Context& context) const {
    std::vector<double> means =
        weighted_means(targets, output_count(), context,
                       [labels = targets.label_planes()](int32_t plane, int64_t row) {
                         return math::log1p(static_cast<double>(labels[plane][row]));
                       });
    for (double& mean : means) mean = math::min<double>(math::exp(mean), FLT_MAX);
    return means;
  }
};

// XGBoost starts from the mean as if it were log-odds, and the same trees need the same start. But
// that puts a rare class near a half, from where a slow learning rate never arrives.
class LogOddsObjective final : public ElementwiseObjective {
 public:
  using ElementwiseObjective::ElementwiseObjective;

  std::vector<float> estimate_base_scores(const Targets& targets,
                                          const Context& context) const override {
    std::vector<float> scores = ElementwiseObjective::estimate_base_scores(targets, context);
    const std::vector<float> best = fit_constants(*this, scores, targets, context);
    for (int32_t output = 0; output < output_count(); ++output) {
      if (std::abs(best[output] - scores[output]) > 1) scores[output] = best[output];
    }
    return scores;
  }
};

// scale_pos_weight has a meaning only where the labels are classes. Their mean knows nothing of it,
// so a Newton step replaces that.
template <typename Loss>
Recipe with_scaled_positives(const KindlingObjective& parameters, const char* name,
                             const LabelDomain& labels, Link link, Scaling scaling) {
  const float scale = require_not_negative("scale_pos_weight", parameters.scale_positive_weight);
  const PositivesScaled<Loss> loss{scale};
  if (std::abs(scale - 1) <= 1e-6F) return {name, loss, labels, link, Intercept::mean, scaling};
  const LabelDomain classes{
      0, 1, true, "labels of 0 or 1 while scale_pos_weight is set. Give the rows weights instead"};
  return {name, loss, classes, link, Intercept::step_from_zero, scaling};
}

Recipe logistic(const KindlingObjective& parameters, const char* name, Link link) {
  return with_scaled_positives<LogisticLoss>(parameters, name, LabelDomain::probability(), link,
                                             Scaling::of_hessians);
}

Recipe choose_recipe(const KindlingObjective& parameters) {
  switch (parameters.kind) {
    case KINDLING_OBJECTIVE_KIND_SQUARED_ERROR:
      return with_scaled_positives<SquaredLoss>(
          parameters, "reg:squarederror", LabelDomain::finite(), Link::identity, Scaling::of_steps);
    case KINDLING_OBJECTIVE_KIND_LOGISTIC_REGRESSION:
      return logistic(parameters, "reg:logistic", Link::logit);
    case KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC:
      return logistic(parameters, "binary:logistic", Link::logit);
    case KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW:
      return logistic(parameters, "binary:logitraw", Link::identity);
    case KINDLING_OBJECTIVE_KIND_BINARY_HINGE: {
      Recipe recipe = with_scaled_positives<HingeLoss>(
          parameters, "binary:hinge", LabelDomain::probability(), Link::step, Scaling::none);
      recipe.intercept = Intercept::step_from_zero;
      return recipe;
    }
    case KINDLING_OBJECTIVE_KIND_GAMMA:
      return {"reg:gamma", GammaLoss{}, LabelDomain::positive(), Link::log, Intercept::mean};
    case KINDLING_OBJECTIVE_KIND_PSEUDO_HUBER_ERROR: {
      const float slope = huber_slope(parameters);
      return {"reg:pseudohubererror",        PseudoHuberLoss{slope},
              LabelDomain::finite(),         Link::identity,
              Intercept::best_constant,      Scaling::of_steps,
              RobustFit::pseudo_huber(slope)};
    }
    case KINDLING_OBJECTIVE_KIND_ABSOLUTE_ERROR:
      return {"reg:absoluteerror",      AbsoluteLoss{}, LabelDomain::finite(), Link::identity,
              Intercept::best_constant, Scaling::none,  RobustFit::median()};
    case KINDLING_OBJECTIVE_KIND_POISSON:
      require_not_negative("max_delta_step", parameters.poisson_max_delta_step);
      return {"count:poisson",
              PoissonLoss{math::exp(parameters.poisson_max_delta_step)},
              LabelDomain::not_negative(),
              Link::log_of_count,
              Intercept::mean,
              Scaling::of_hessians};
    case KINDLING_OBJECTIVE_KIND_TWEEDIE:
      return {"reg:tweedie",
              TweedieLoss{tweedie_power(parameters.tweedie_variance_power)},
              LabelDomain::not_negative(),
              Link::log_of_count,
              Intercept::mean,
              Scaling::of_hessians};
    default:
      fail(KINDLING_STATUS_INVALID_ARGUMENT, "The objective kind ", parameters.kind,
           " is unknown.");
  }
}

}  // namespace

std::unique_ptr<const Objective> make_elementwise(const KindlingObjective& parameters) {
  if (parameters.kind == KINDLING_OBJECTIVE_KIND_SQUARED_LOG_ERROR) {
    return std::make_unique<SquaredLogObjective>(parameters.output_count);
  }
  if (parameters.kind == KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW) {
    return std::make_unique<LogOddsObjective>(parameters.output_count, choose_recipe(parameters));
  }
  return std::make_unique<ElementwiseObjective>(parameters.output_count, choose_recipe(parameters));
}

}  // namespace kindling
