#include "common/error.h"
#include "metric/families.h"
#include "objective/labels.h"

namespace kindling {

ScoreFunction prepare_multiclass(const Evaluation& evaluation) {
  const bool is_error = evaluation.metric.kind == KINDLING_METRIC_KIND_MULTICLASS_ERROR;
  const char* name = is_error ? "merror" : "mlogloss";
  const KindlingObjectiveKind kind = evaluation.objective.kind;
  require(evaluation.outputs() > 1 || kind == KINDLING_OBJECTIVE_KIND_SOFTMAX ||
              kind == KINDLING_OBJECTIVE_KIND_SOFTPROB,
          name, " needs a prediction for each class, but the model gives one a row. Use ",
          is_error ? "error." : "logloss.");
  check_labels(evaluation.targets, 1, LabelDomain::classes(evaluation.outputs()), name);
  return evaluation.mean_of_rows(is_error ? RowTerm(MulticlassError{}) : MulticlassLogLoss{});
}

}  // namespace kindling
