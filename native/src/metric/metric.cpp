#include "metric/metric.h"

#include <numeric>

#include "common/error.h"
#include "metric/families.h"
#include "metric/host_scorer.h"
#include "objective/objective.h"

namespace kindling {
namespace {

ScoreFunction prepare_family(const Evaluation& evaluation) {
  switch (evaluation.metric.kind) {
    case KINDLING_METRIC_KIND_MULTICLASS_ERROR:
    case KINDLING_METRIC_KIND_MULTICLASS_LOG_LOSS:
      return prepare_multiclass(evaluation);
    case KINDLING_METRIC_KIND_AUC:
    case KINDLING_METRIC_KIND_AUC_PR:
      return prepare_area(evaluation);
    case KINDLING_METRIC_KIND_AMS:
      return prepare_significance(evaluation);
    case KINDLING_METRIC_KIND_PRECISION:
    case KINDLING_METRIC_KIND_NDCG:
    case KINDLING_METRIC_KIND_MAP:
      return prepare_ranking(evaluation);
    case KINDLING_METRIC_KIND_COX_LOSS:
    case KINDLING_METRIC_KIND_AFT_LOSS:
    case KINDLING_METRIC_KIND_INTERVAL_ACCURACY:
      return prepare_survival(evaluation);
    default:
      return prepare_elementwise(evaluation);
  }
}

// Metrics see the probabilities of classes, even if the predictions are classes or log-odds.
KindlingObjective as_scored(KindlingObjective objective) {
  if (objective.kind == KINDLING_OBJECTIVE_KIND_SOFTMAX) {
    objective.kind = KINDLING_OBJECTIVE_KIND_SOFTPROB;
  } else if (objective.kind == KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW) {
    objective.kind = KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC;
  }
  return objective;
}

bool scores_margins(const KindlingMetric& metric, const KindlingObjective& objective) {
  switch (metric.kind) {
    case KINDLING_METRIC_KIND_COX_LOSS:
    case KINDLING_METRIC_KIND_AFT_LOSS:
    case KINDLING_METRIC_KIND_INTERVAL_ACCURACY:
      return true;
    case KINDLING_METRIC_KIND_AUC:
    case KINDLING_METRIC_KIND_AUC_PR:
    case KINDLING_METRIC_KIND_AMS:
    case KINDLING_METRIC_KIND_PRECISION:
    case KINDLING_METRIC_KIND_NDCG:
    case KINDLING_METRIC_KIND_MAP:
      // These need only the rows' order, which a class loses, and a sigmoid rounds.
      return objective.kind == KINDLING_OBJECTIVE_KIND_BINARY_HINGE ||
             objective.kind == KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW;
    default:
      return false;
  }
}

}  // namespace

void Evaluation::require_one_output(const char* name) const {
  require(outputs() == 1, name, " needs one prediction a row, but the model gives ", outputs(),
          ".");
}

ScoreFunction Evaluation::mean_of_rows(const RowTerm& term, int32_t terms_per_row,
                                       std::vector<float> alphas) const {
  return [rows = RowMetric{transform, term, terms_per_row, std::move(alphas)}](Scorer& scorer) {
    const std::vector<double> means = scorer.mean_of_rows(rows);
    return std::accumulate(means.begin(), means.end(), 0.0) / rows.terms_per_row;
  };
}

ScoreFunction Evaluation::mean_of_queries(const QueryTerm& term, const char* name,
                                          std::vector<double> gains) const {
  std::vector<Query> queries = find_queries(targets, context.communicator, name);
  QueryMetric prepared{transform,
                       term,
                       {},
                       std::move(gains),
                       order_by_label(queries, targets, context),
                       list_discounts(queries)};
  prepared.queries = std::move(queries);
  return
      [prepared = std::move(prepared)](Scorer& scorer) { return scorer.mean_of_queries(prepared); };
}

ScoreFunction prepare_metric(const KindlingMetric& metric, const KindlingObjective& objective,
                             const Targets& targets, const Context& context) {
  const Transform to_values = make_objective(as_scored(objective))->transform();
  const Transform transform = scores_margins(metric, objective) ? Transform::identity : to_values;
  const ScoreFunction raw = prepare_family({metric, objective, targets, transform, context});
  return [raw](Scorer& scorer) { return math::canonical(raw(scorer)); };
}

double score(const KindlingMetric& metric, const KindlingObjective& objective,
             const Targets& targets, Planes<const float> margins, const Context& context) {
  require(margins.rows == targets.rows && margins.count == objective.output_count,
          "The margins do not have one number for each output of each row.");
  HostScorer scorer(targets, margins, context);
  return prepare_metric(metric, objective, targets, context)(scorer);
}

}  // namespace kindling
