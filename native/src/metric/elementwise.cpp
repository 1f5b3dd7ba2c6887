// Metrics that are a weighted mean over each output of each row.

#include "metric/families.h"
#include "objective/labels.h"
#include "objective/parameters.h"

namespace kindling {
namespace {

template <typename Loss>
ScoreFunction mean_loss(const Evaluation& evaluation, const char* name, const LabelDomain& domain,
                        Loss loss) {
  const KindlingObjectiveKind kind = evaluation.objective.kind;
  require(kind != KINDLING_OBJECTIVE_KIND_SOFTMAX && kind != KINDLING_OBJECTIVE_KIND_SOFTPROB, name,
          " does not score classes. Use mlogloss, merror, auc or aucpr.");
  check_labels(evaluation.targets, evaluation.outputs(), domain, name);
  return evaluation.mean_of_rows(OfOwnLabel<Loss>{loss}, evaluation.outputs());
}

template <typename Error>
ScoreFunction mean_asymmetric_loss(const Evaluation& evaluation, const char* name,
                                   const char* parameter) {
  std::vector<float> alphas = checked_alphas(evaluation.objective, parameter);
  check_labels(evaluation.targets, 1, LabelDomain::finite(), name);
  return evaluation.mean_of_rows(Asymmetric<Error>{}, evaluation.outputs(), std::move(alphas));
}

ScoreFunction root_of(ScoreFunction mean) {
  return [mean = std::move(mean)](Scorer& scorer) { return math::sqrt(mean(scorer)); };
}

float parameter_or(const Evaluation& evaluation, float usual) {
  const double parameter = evaluation.metric.parameter;
  return std::isnan(parameter) ? usual : static_cast<float>(parameter);
}

}  // namespace

ScoreFunction prepare_elementwise(const Evaluation& evaluation) {
  const KindlingObjective& objective = evaluation.objective;
  switch (evaluation.metric.kind) {
    case KINDLING_METRIC_KIND_RMSE:
      return root_of(mean_loss(evaluation, "rmse", LabelDomain::finite(), SquaredError{}));
    case KINDLING_METRIC_KIND_RMSLE:
      return root_of(
          mean_loss(evaluation, "rmsle", LabelDomain::above_minus_one(), SquaredLogError{}));
    case KINDLING_METRIC_KIND_MAE:
      return mean_loss(evaluation, "mae", LabelDomain::finite(), AbsoluteError{});
    case KINDLING_METRIC_KIND_MAPE:
      return mean_loss(evaluation, "mape", LabelDomain::finite(), RelativeError{});
    case KINDLING_METRIC_KIND_MPHE:
      return mean_loss(evaluation, "mphe", LabelDomain::finite(),
                       PseudoHuberError{huber_slope(objective)});
    case KINDLING_METRIC_KIND_LOG_LOSS:
      require(objective.kind != KINDLING_OBJECTIVE_KIND_BINARY_HINGE,
              "logloss needs probabilities, which binary:hinge does not give. Use error or auc.");
      return mean_loss(evaluation, "logloss", LabelDomain::probability(), LogLoss{});
    case KINDLING_METRIC_KIND_ERROR:
      return mean_loss(evaluation, "error", LabelDomain::probability(),
                       ClassificationError{parameter_or(evaluation, 0.5F)});
    case KINDLING_METRIC_KIND_POISSON_LOSS:
      return mean_loss(evaluation, "poisson-nloglik", LabelDomain::not_negative(),
                       PoissonLogLoss{});
    case KINDLING_METRIC_KIND_GAMMA_LOSS:
      return mean_loss(evaluation, "gamma-nloglik", LabelDomain::not_negative(), GammaLogLoss{});
    case KINDLING_METRIC_KIND_GAMMA_DEVIANCE:
      return mean_loss(evaluation, "gamma-deviance", LabelDomain::not_negative(), GammaDeviance{});
    case KINDLING_METRIC_KIND_TWEEDIE_LOSS:
      return mean_loss(evaluation, "tweedie-nloglik", LabelDomain::not_negative(),
                       TweedieLogLoss{tweedie_power(
                           parameter_or(evaluation, objective.tweedie_variance_power))});
    case KINDLING_METRIC_KIND_QUANTILE:
      return mean_asymmetric_loss<AbsoluteError>(evaluation, "quantile", "quantile_alpha");
    case KINDLING_METRIC_KIND_EXPECTILE:
      return mean_asymmetric_loss<SquaredError>(evaluation, "expectile", "expectile_alpha");
    default:
      fail(KINDLING_STATUS_INVALID_ARGUMENT, "The metric kind ", evaluation.metric.kind,
           " is unknown.");
  }
}

}  // namespace kindling
