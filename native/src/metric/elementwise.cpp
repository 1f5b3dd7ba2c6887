// Metrics that are a weighted mean over each output of each row.

#include <numeric>

#include "math/special.h"
#include "metric/families.h"
#include "objective/labels.h"
#include "objective/parameters.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

template <typename Term>
double mean_over_outputs(const Evaluation& evaluation, const Term& term) {
  const int32_t outputs = evaluation.predictions.count;
  const auto means = weighted_means(evaluation.targets, outputs, evaluation.context, term);
  return std::accumulate(means.begin(), means.end(), 0.0) / outputs;
}

// The mean of loss(value, label), where each output has a label of its own.
template <typename Loss>
double mean_loss(const Evaluation& evaluation, const char* name, const LabelDomain& domain,
                 Loss loss) {
  const Planes<const float> values = evaluation.predictions;
  const Planes<const float> labels = evaluation.targets.label_planes();
  const KindlingObjectiveKind kind = evaluation.objective.kind;
  require(kind != KINDLING_OBJECTIVE_KIND_SOFTMAX && kind != KINDLING_OBJECTIVE_KIND_SOFTPROB, name,
          " does not score classes. Use mlogloss, merror, auc or aucpr.");
  check_labels(evaluation.targets, values.count, domain, name);
  return mean_over_outputs(evaluation, [=](int32_t output, int64_t row) {
    return loss(values[output][row], labels[output][row]);
  });
}

// The mean of cost(value - label), times alpha below the label and 1 - alpha above it.
template <typename Cost>
double mean_asymmetric_loss(const Evaluation& evaluation, const char* name, const char* parameter,
                            Cost cost) {
  const std::vector<float> checked = checked_alphas(evaluation.objective, parameter);
  check_labels(evaluation.targets, 1, LabelDomain::finite(), name);
  const Planes<const float> values = evaluation.predictions;
  const float* labels = evaluation.targets.labels.data();
  return mean_over_outputs(evaluation, [=, alphas = checked.data()](int32_t output, int64_t row) {
    const double residual = static_cast<double>(values[output][row]) - labels[row];
    const double alpha = alphas[output];
    return (residual >= 0 ? 1 - alpha : alpha) * cost(residual);
  });
}

// The Box-Cox transform without its constant: value^power / power, and the log at zero.
double power_term(double log_value, double power) {
  return power == 0 ? log_value : math::exp(power * log_value) / power;
}

double score_tweedie(const Evaluation& evaluation) {
  const double parameter = evaluation.metric.parameter;
  const double power =
      tweedie_power(std::isnan(parameter) ? evaluation.objective.tweedie_variance_power
                                          : static_cast<float>(parameter));
  const auto loss = [=](double mean, double label) {
    const double log_mean = math::log(mean);
    return power_term(log_mean, 2 - power) - label * power_term(log_mean, 1 - power);
  };
  return mean_loss(evaluation, "tweedie-nloglik", LabelDomain::not_negative(), loss);
}

double score_pseudo_huber(const Evaluation& evaluation) {
  const double slope = huber_slope(evaluation.objective);
  // slope^2 * (sqrt(1 + (residual / slope)^2) - 1), in a form that does not cancel.
  const auto loss = [=](double value, double label) {
    const double squared = math::square(value - label);
    return squared / (1 + math::sqrt(1 + squared / (slope * slope)));
  };
  return mean_loss(evaluation, "mphe", LabelDomain::finite(), loss);
}

double score_error(const Evaluation& evaluation) {
  const double parameter = evaluation.metric.parameter;
  const float threshold = std::isnan(parameter) ? 0.5F : static_cast<float>(parameter);
  return mean_loss(evaluation, "error", LabelDomain::probability(),
                   [=](float value, float label) { return value > threshold ? 1 - label : label; });
}

// The floors are XGBoost's.
constexpr auto log_loss = [](float probability, float label) {
  return -label * math::log(math::max(probability, 1e-16F)) -
         (1 - label) * math::log(math::max(1 - probability, 1e-16F));
};

constexpr auto poisson_loss = [](double value, double label) {
  const double mean = math::max(value, 1e-16);
  return math::log_factorial(label) + mean - label * math::log(mean);
};

constexpr auto gamma_loss = [](double value, double label) {
  const double mean = math::max(value, 1e-6);
  return label / mean + math::log(mean);
};

constexpr auto gamma_deviance = [](double value, double label) {
  const double ratio = (label + 1e-6) / (value + 1e-6);
  return 2 * (ratio - math::log(ratio) - 1);
};

}  // namespace

double score_elementwise(const Evaluation& evaluation) {
  switch (evaluation.metric.kind) {
    case KINDLING_METRIC_KIND_RMSE:
      return math::sqrt(
          mean_loss(evaluation, "rmse", LabelDomain::finite(),
                    [](double value, double label) { return math::square(value - label); }));
    case KINDLING_METRIC_KIND_RMSLE:
      return math::sqrt(mean_loss(evaluation, "rmsle", LabelDomain::above_minus_one(),
                                  [](double value, double label) {
                                    return math::square(math::log1p((value - label) / (1 + label)));
                                  }));
    case KINDLING_METRIC_KIND_MAE:
      return mean_loss(evaluation, "mae", LabelDomain::finite(),
                       [](double value, double label) { return math::abs(value - label); });
    case KINDLING_METRIC_KIND_MAPE:
      return mean_loss(evaluation, "mape", LabelDomain::finite(), [](double value, double label) {
        return math::abs((value - label) / label);
      });
    case KINDLING_METRIC_KIND_MPHE:
      return score_pseudo_huber(evaluation);
    case KINDLING_METRIC_KIND_LOG_LOSS:
      require(evaluation.objective.kind != KINDLING_OBJECTIVE_KIND_BINARY_HINGE,
              "logloss needs probabilities, which binary:hinge does not give. Use error or auc.");
      return mean_loss(evaluation, "logloss", LabelDomain::probability(), log_loss);
    case KINDLING_METRIC_KIND_ERROR:
      return score_error(evaluation);
    case KINDLING_METRIC_KIND_POISSON_LOSS:
      return mean_loss(evaluation, "poisson-nloglik", LabelDomain::not_negative(), poisson_loss);
    case KINDLING_METRIC_KIND_GAMMA_LOSS:
      return mean_loss(evaluation, "gamma-nloglik", LabelDomain::not_negative(), gamma_loss);
    case KINDLING_METRIC_KIND_GAMMA_DEVIANCE:
      return mean_loss(evaluation, "gamma-deviance", LabelDomain::not_negative(), gamma_deviance);
    case KINDLING_METRIC_KIND_TWEEDIE_LOSS:
      return score_tweedie(evaluation);
    case KINDLING_METRIC_KIND_QUANTILE:
      return mean_asymmetric_loss(evaluation, "quantile", "quantile_alpha",
                                  [](double residual) { return math::abs(residual); });
    case KINDLING_METRIC_KIND_EXPECTILE:
      return mean_asymmetric_loss(evaluation, "expectile", "expectile_alpha",
                                  [](double residual) { return math::square(residual); });
    default:
      fail(KINDLING_STATUS_INVALID_ARGUMENT, "The metric kind ", evaluation.metric.kind,
           " is unknown.");
  }
}

}  // namespace kindling
