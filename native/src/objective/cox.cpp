#include <algorithm>

#include "objective/families.h"
#include "objective/intercept.h"
#include "objective/labels.h"
#include "objective/link.h"
#include "objective/risk_sets.h"

namespace kindling {
namespace {

class CoxObjective final : public Objective {
 public:
  int32_t output_count() const override { return 1; }

  void check(const Targets& targets) const override {
    check_labels(targets, 1, LabelDomain::finite(), name);
  }

  std::vector<float> estimate_base_scores(const Targets& targets,
                                          const Context& context) const override {
    std::vector<float> scores = newton_step(*this, {0.0F}, targets, context);
    to_values(scores.data(), 1, context.instruction_set);
    return to_base_scores(Link::log, scores);
  }

  std::vector<float> to_margins(Span<const float> base_scores) const override {
    return apply_link(Link::log, base_scores, name);
  }

  // A subject has the share p = hazard / hazard_at_risk of each event up to its own time. Its
  // gradient is the sum of p less its own event, and its hessian is the sum of p * (1 - p).
  void compute_gradients(const GradientRequest& request, const Context& context) const override {
    const Targets& targets = request.targets;
    const RiskSets sets(targets, request.margins.data, context.communicator, name);
    std::fill_n(request.gradients.data, targets.rows, 0.0F);
    std::fill_n(request.hessians.data, targets.rows, 0.0F);
    double inverses = 0;
    double inverse_squares = 0;
    for (auto time = sets.times.rbegin(); time != sets.times.rend(); ++time) {
      const double inverse = time->events / time->hazard_at_risk;
      inverses += inverse;
      inverse_squares += inverse / time->hazard_at_risk;
      for (int64_t index = 0; index < time->subject_count; ++index) {
        const auto [key, row, hazard, weight, is_event] =
            sets.subjects[time->first_subject + index];
        const double gradient = hazard * inverses - (is_event ? 1 : 0);
        const double hessian = std::max(hazard * inverses - hazard * hazard * inverse_squares, 0.0);
        request.gradients.data[row] = static_cast<float>(gradient * weight);
        request.hessians.data[row] = static_cast<float>(hessian * weight);
      }
    }
  }

  float step_limit() const override { return longest_log_step; }

  Transform transform() const override { return Transform::exponential; }

 private:
  static constexpr const char* name = "survival:cox";
};

}  // namespace

std::unique_ptr<const Objective> make_cox() { return std::make_unique<CoxObjective>(); }

}  // namespace kindling
