#include "common/error.h"
#include "math/exp_log.h"
#include "metric/families.h"
#include "objective/labels.h"
#include "objective/row_sums.h"

namespace kindling {

double score_multiclass(const Evaluation& evaluation) {
  const bool is_error = evaluation.metric.kind == KINDLING_METRIC_KIND_MULTICLASS_ERROR;
  const char* name = is_error ? "merror" : "mlogloss";
  const Planes<const float> probabilities = evaluation.predictions;
  const KindlingObjectiveKind kind = evaluation.objective.kind;
  require(probabilities.count > 1 || kind == KINDLING_OBJECTIVE_KIND_SOFTMAX ||
              kind == KINDLING_OBJECTIVE_KIND_SOFTPROB,
          name, " needs a prediction for each class, but the model gives one a row. Use ",
          is_error ? "error." : "logloss.");
  check_labels(evaluation.targets, 1, LabelDomain::classes(probabilities.count), name);
  const float* labels = evaluation.targets.labels.data();

  const auto error = [=](int32_t, int64_t row) {
    int32_t best = 0;
    for (int32_t other = 1; other < probabilities.count; ++other) {
      if (probabilities[other][row] > probabilities[best][row]) best = other;
    }
    return static_cast<float>(best) != labels[row] ? 1.0 : 0.0;
  };
  if (is_error) return weighted_means(evaluation.targets, 1, evaluation.context, error)[0];

  // Gathering first lets the logarithms vectorise.
  const auto fill_log_losses = [&](int32_t, int64_t begin, int64_t end, double* terms) {
    for (int64_t row = begin; row < end; ++row) {
      terms[row - begin] = probabilities[static_cast<int32_t>(labels[row])][row];
    }
    run_vectorised(evaluation.context.instruction_set, [=] {
      for (double& term : Span<double>(terms, end - begin)) {
        term = -math::log(math::max(static_cast<float>(term), 1e-16F));
      }
    });
  };
  return weighted_block_means(evaluation.targets, 1, evaluation.context, fill_log_losses)[0];
}

}  // namespace kindling
