#include "objective/families.h"
#include "objective/labels.h"
#include "objective/link.h"
#include "objective/parameters.h"
#include "objective/row_objective.h"

namespace kindling {
namespace {

class FailureTimeObjective final : public RowObjective {
 public:
  explicit FailureTimeObjective(RowLoss::Formula formula) : RowObjective(1, {formula, {}}) {}

  void check(const Targets& targets) const override { check_time_bounds(targets, name); }

  // XGBoost estimates nothing here, and the same trees need the same start.
  std::vector<float> estimate_base_scores(const Targets&, const Context&) const override {
    return {0.5F};
  }

  std::vector<float> to_margins(Span<const float> base_scores) const override {
    return apply_link(Link::log, base_scores, name);
  }

  void to_values(float* margins, int64_t rows, InstructionSet set) const override {
    apply_inverse(Link::log, {margins, rows}, set);
  }

 private:
  static constexpr const char* name = "survival:aft";
};

}  // namespace

std::unique_ptr<const Objective> make_failure_time(const KindlingObjective& parameters) {
  return with_failure_time_loss(
      parameters, [](auto loss) { return std::make_unique<FailureTimeObjective>(loss); });
}

}  // namespace kindling
