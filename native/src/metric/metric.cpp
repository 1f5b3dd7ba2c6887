#include "metric/metric.h"

#include <memory>

#include "common/error.h"
#include "metric/families.h"
#include "objective/objective.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

void to_value_planes(const Objective& objective, Planes<const float> margins, Planes<float> values,
                     const Context& context) {
  const int32_t outputs = margins.count;
  const auto convert_block = [&](int64_t begin, int64_t end, int32_t) {
    const int64_t rows = end - begin;
    if (outputs == 1) {
      std::copy_n(margins.data + begin, rows, values.data + begin);
      objective.to_values(values.data + begin, rows, context.instruction_set);
      return;
    }
    std::vector<float> row_major(rows * outputs);
    for (int32_t output = 0; output < outputs; ++output) {
      const float* plane = margins[output] + begin;
      for (int64_t row = 0; row < rows; ++row) row_major[row * outputs + output] = plane[row];
    }
    objective.to_values(row_major.data(), rows, context.instruction_set);
    for (int32_t output = 0; output < outputs; ++output) {
      float* plane = values[output] + begin;
      for (int64_t row = 0; row < rows; ++row) plane[row] = row_major[row * outputs + output];
    }
  };
  context.executor.run_blocks(margins.rows, 1 + block_rows / outputs, convert_block);
}

double score_predictions(const Evaluation& evaluation) {
  switch (evaluation.metric.kind) {
    case KINDLING_METRIC_KIND_MULTICLASS_ERROR:
    case KINDLING_METRIC_KIND_MULTICLASS_LOG_LOSS:
      return score_multiclass(evaluation);
    case KINDLING_METRIC_KIND_AUC:
    case KINDLING_METRIC_KIND_AUC_PR:
      return score_area(evaluation);
    case KINDLING_METRIC_KIND_AMS:
      return score_significance(evaluation);
    case KINDLING_METRIC_KIND_PRECISION:
    case KINDLING_METRIC_KIND_NDCG:
    case KINDLING_METRIC_KIND_MAP:
      return score_ranking(evaluation);
    case KINDLING_METRIC_KIND_COX_LOSS:
    case KINDLING_METRIC_KIND_AFT_LOSS:
    case KINDLING_METRIC_KIND_INTERVAL_ACCURACY:
      return score_survival(evaluation);
    default:
      return score_elementwise(evaluation);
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
  require(predictions.count == 1, name, " needs one prediction a row, but the model gives ",
          predictions.count, ".");
}

double score(const KindlingMetric& metric, const KindlingObjective& objective,
             const Targets& targets, Planes<const float> margins, const Context& context) {
  const std::unique_ptr<const Objective> converter = make_objective(as_scored(objective));
  require(margins.rows == targets.rows && margins.count == objective.output_count,
          "The margins do not have one number for each output of each row.");

  if (scores_margins(metric, objective)) {
    return score_predictions({metric, objective, targets, margins, context});
  }
  const std::unique_ptr<float[]> storage(new float[margins.size()]);
  const Planes<float> values{storage.get(), margins.rows, margins.count};
  to_value_planes(*converter, margins, values, context);
  return score_predictions({metric, objective, targets, values, context});
}

}  // namespace kindling
