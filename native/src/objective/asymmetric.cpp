// Quantile and expectile regression: one label a row, and an output for each alpha.

#include <algorithm>

#include "objective/families.h"
#include "objective/intercept.h"
#include "objective/labels.h"
#include "objective/link.h"
#include "objective/parameters.h"
#include "objective/robust_fit.h"
#include "objective/row_objective.h"

namespace kindling {
namespace {

class AsymmetricObjective : public RowObjective {
 public:
  AsymmetricObjective(const char* name, RowLoss::Formula formula, const std::vector<float>& alphas)
      : RowObjective(static_cast<int32_t>(alphas.size()), {formula, alphas}), name_(name) {}

  void check(const Targets& targets) const final {
    check_labels(targets, 1, LabelDomain::finite(), name_);
  }

  std::vector<float> to_margins(Span<const float> base_scores) const override {
    return apply_link(Link::identity, base_scores, name_);
  }

 private:
  const char* name_;
};

class QuantileObjective final : public AsymmetricObjective {
 public:
  explicit QuantileObjective(const std::vector<float>& alphas)
      : AsymmetricObjective("reg:quantileerror", QuantileLoss{}, alphas),
        fit_(RobustFit::quantiles(alphas)) {}

  std::vector<float> estimate_base_scores(const Targets& targets,
                                          const Context& context) const override {
    return fit_constants(*this, std::vector<float>(output_count()), targets, context);
  }

  const RobustFit* robust_fit() const override { return &fit_; }

  LossUnits units(const Targets& targets, const Context& context) const override {
    return quantile_units(row_loss()->alphas, targets, context);
  }

  Transform transform() const override {
    return output_count() > 1 ? Transform::sorted : Transform::identity;
  }

 private:
  RobustFit fit_;
};

class ExpectileObjective final : public AsymmetricObjective {
 public:
  explicit ExpectileObjective(const std::vector<float>& alphas)
      : AsymmetricObjective("reg:expectileerror", ExpectileLoss{}, alphas) {}

  // Each expectile takes its own Newton step from the mean, and none may fall below the last.
  std::vector<float> estimate_base_scores(const Targets& targets,
                                          const Context& context) const override {
    const float mean = label_means(targets, 1, context)[0];
    std::vector<float> scores;
    for (const float alpha : row_loss()->alphas) {
      const ExpectileObjective alone(std::vector<float>{alpha});
      const float score = newton_step(alone, {mean}, targets, context)[0];
      scores.push_back(scores.empty() ? score : std::max(score, scores.back()));
    }
    return to_base_scores(Link::identity, scores);
  }

  LossUnits units(const Targets& targets, const Context& context) const override {
    const double spread = spread_unit(targets, 1, context);
    if (output_count() == 1) return {weight_unit(targets, context), spread};
    if (spread < 100 * ExpectileLoss::least_gap) {
      fail_at(-1, -1, "The labels have a standard deviation of ", spread,
              ", but several expectiles are kept ", ExpectileLoss::least_gap,
              " apart. Give the labels in a smaller unit, or fit one expectile at a time.");
    }
    // A small gap is about the exponential of its margin, whose hessian holds its square.
    return {weight_unit(targets, context) * spread * spread, spread};
  }

  std::vector<float> to_margins(Span<const float> base_scores) const override {
    constexpr float least_gap = ExpectileLoss::least_gap;
    std::vector<float> margins = AsymmetricObjective::to_margins(base_scores);
    for (int64_t output = 1; output < base_scores.size(); ++output) {
      const float gap = base_scores[output] - base_scores[output - 1];
      margins[output] = math::inverse_softplus(math::clamp(gap - least_gap, least_gap, FLT_MAX));
    }
    return margins;
  }

  Transform transform() const override { return Transform::summed_gaps; }
};

}  // namespace

std::unique_ptr<const Objective> make_quantile(const KindlingObjective& parameters) {
  return std::make_unique<QuantileObjective>(checked_alphas(parameters, "quantile_alpha"));
}

std::unique_ptr<const Objective> make_expectile(const KindlingObjective& parameters) {
  return std::make_unique<ExpectileObjective>(checked_alphas(parameters, "expectile_alpha"));
}

}  // namespace kindling
