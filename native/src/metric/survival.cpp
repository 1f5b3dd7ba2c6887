#include "metric/families.h"
#include "objective/labels.h"
#include "objective/parameters.h"
#include "objective/risk_sets.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

constexpr const char* cox_name = "cox-nloglik";

// The weighted mean over events of -log(the subject's share of the hazard at risk). Its sums run
// through the subjects in order of time, so it stays on the host.
double score_cox(const Targets& targets, const float* margins, Communicator& communicator) {
  const RiskSets sets(targets, margins, communicator, cox_name);
  ExactSum loss;
  double events = 0;
  for (const RiskSets::Time& time : sets.times) {
    events += time.events;
    for (int64_t index = 0; index < time.subject_count; ++index) {
      const auto [key, row, hazard, weight, is_event] = sets.subjects[time.first_subject + index];
      if (is_event) loss.add(weight * math::log(time.hazard_at_risk / hazard));
    }
  }
  return loss.value() / events;
}

ScoreFunction prepare_cox(const Evaluation& evaluation) {
  evaluation.require_one_output(cox_name);
  check_labels(evaluation.targets, 1, LabelDomain::finite(), cox_name);
  return [&targets = evaluation.targets, &context = evaluation.context](Scorer& scorer) {
    return score_cox(targets, scorer.on_host().data, context.communicator);
  };
}

ScoreFunction mean_over_intervals(const Evaluation& evaluation, const char* name,
                                  const RowTerm& term) {
  evaluation.require_one_output(name);
  check_time_bounds(evaluation.targets, name);
  return evaluation.mean_of_rows(term);
}

}  // namespace

ScoreFunction prepare_survival(const Evaluation& evaluation) {
  if (evaluation.metric.kind == KINDLING_METRIC_KIND_COX_LOSS) return prepare_cox(evaluation);
  if (evaluation.metric.kind == KINDLING_METRIC_KIND_INTERVAL_ACCURACY) {
    return mean_over_intervals(evaluation, "interval-regression-accuracy", IntervalAccuracy{});
  }
  return with_failure_time_loss(evaluation.objective, [&](auto loss) {
    return mean_over_intervals(evaluation, "aft-nloglik", OfTimeBounds<decltype(loss)>{loss});
  });
}

}  // namespace kindling
