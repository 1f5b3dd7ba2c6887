#include "objective/risk_sets.h"

#include <cfloat>

#include "common/error.h"
#include "math/exp_log.h"
#include "objective/sorted_runs.h"

namespace kindling {

RiskSets::RiskSets(const Targets& targets, const float* margins, const Communicator& communicator,
                   const char* user) {
  if (communicator.size() > 1) {
    fail(KINDLING_STATUS_UNSUPPORTED, user, " compares each row with all others, so it needs one ",
         "worker, not ", communicator.size(), ". Use survival:aft with several workers.");
  }
  const auto bounded_margin = [&](int64_t row) -> double {
    return std::isnan(margins[row]) ? -FLT_MAX : math::clamp(margins[row], -FLT_MAX, FLT_MAX);
  };
  double greatest = -FLT_MAX;
  for (int64_t row = 0; row < targets.rows; ++row) {
    if (targets.weight(row) != 0) greatest = math::max(greatest, bounded_margin(row));
  }

  subjects.reserve(targets.rows);
  for (int64_t row = 0; row < targets.rows; ++row) {
    if (targets.weight(row) == 0) continue;
    // The floor keeps the square of a risk set's hazard above zero.
    const double hazard = math::exp(math::max(bounded_margin(row) - greatest, -200.0));
    subjects.push_back({~math::to_sort_key(math::abs(targets.labels[row])),
                        static_cast<uint32_t>(row), hazard, targets.weight(row),
                        targets.labels[row] > 0});
  }

  // From the latest time back, so the sum only grows and nothing cancels.
  double hazard_at_risk = 0;
  for_each_sorted_run(subjects, [&](Span<const Subject> tied) {
    double events = 0;
    for (const Subject& subject : tied) {
      hazard_at_risk += subject.weight * subject.hazard;
      if (subject.is_event) events += subject.weight;
    }
    times.push_back({tied.data() - subjects.data(), tied.size(), events, hazard_at_risk});
  });
}

}  // namespace kindling
