#include "metric/families.h"
#include "objective/labels.h"
#include "objective/parameters.h"
#include "objective/risk_sets.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

// The weighted mean over events of -log(the subject's share of the hazard at risk).
double score_cox(const Evaluation& evaluation) {
  constexpr const char* name = "cox-nloglik";
  const Targets& targets = evaluation.targets;
  evaluation.require_one_output(name);
  check_labels(targets, 1, LabelDomain::finite(), name);
  const RiskSets sets(targets, evaluation.predictions.data, evaluation.context.communicator, name);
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

// The weighted mean of term(margin, lower bound, upper bound).
template <typename Term>
double mean_over_intervals(const Evaluation& evaluation, const char* name, Term term) {
  evaluation.require_one_output(name);
  check_time_bounds(evaluation.targets, name);
  const float* margins = evaluation.predictions.data;
  const Planes<const float> bounds = evaluation.targets.label_planes();
  const auto fill_terms = [&](int32_t, int64_t begin, int64_t end, double* terms) {
    for (int64_t row = begin; row < end; ++row) {
      terms[row - begin] = term(margins[row], bounds[0][row], bounds[1][row]);
    }
  };
  return weighted_block_means(evaluation.targets, 1, evaluation.context, fill_terms)[0];
}

}  // namespace

double score_survival(const Evaluation& evaluation) {
  if (evaluation.metric.kind == KINDLING_METRIC_KIND_COX_LOSS) return score_cox(evaluation);
  if (evaluation.metric.kind == KINDLING_METRIC_KIND_INTERVAL_ACCURACY) {
    return mean_over_intervals(evaluation, "interval-regression-accuracy",
                               [](double margin, double lower, double upper) {
                                 const double time = math::exp(margin);
                                 return time >= lower && time <= upper ? 1.0 : 0.0;
                               });
  }
  return with_failure_time_loss(evaluation.objective, [&](auto loss) {
    return mean_over_intervals(
        evaluation, "aft-nloglik",
        [=](float margin, float lower, float upper) { return loss.value(margin, lower, upper); });
  });
}

}  // namespace kindling
