#include "objective/families.h"
#include "objective/labels.h"
#include "objective/link.h"
#include "objective/parameters.h"
#include "objective/row_objective.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

class FailureTimeObjective final : public RowObjective {
 public:
  FailureTimeObjective(RowLoss::Formula formula, float scale)
      : RowObjective(1, {formula, {}}), scale_(scale) {}

  void check(const Targets& targets) const override { check_time_bounds(targets, name); }

  // XGBoost always starts at 0.5, and the same trees need the same start. But from further than a
  // round may move, a slow learning rate would never arrive.
  std::vector<float> estimate_base_scores(const Targets& targets,
                                          const Context& context) const override {
    constexpr float usual_start = 0.5F;
    const auto log_time = [bounds = targets.label_planes()](int32_t, int64_t row) {
      const float time = bounds[0][row] > 0 ? bounds[0][row] : bounds[1][row];
      return math::is_finite(time) ? math::log(time) : 0;
    };
    const auto typical = static_cast<float>(weighted_means(targets, 1, context, log_time)[0]);
    if (!(std::abs(typical - math::log(usual_start)) > step_limit())) return {usual_start};
    return to_base_scores(Link::log, {math::exp(typical)});
  }

  float step_limit() const override { return longest_log_step * scale_; }

  std::vector<float> to_margins(Span<const float> base_scores) const override {
    return apply_link(Link::log, base_scores, name);
  }

  Transform transform() const override { return Transform::exponential; }

 private:
  static constexpr const char* name = "survival:aft";

  float scale_;
};

}  // namespace

std::unique_ptr<const Objective> make_failure_time(const KindlingObjective& parameters) {
  return with_failure_time_loss(parameters, [&](auto loss) {
    return std::make_unique<FailureTimeObjective>(loss, parameters.aft_scale);
  });
}

}  // namespace kindling
