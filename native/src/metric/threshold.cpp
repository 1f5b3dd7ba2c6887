// Metrics that sweep a threshold over the scores: auc, aucpr and ams.

#include <algorithm>

#include "common/error.h"
#include "metric/curve.h"
#include "metric/families.h"
#include "metric/query_mean.h"
#include "objective/labels.h"

namespace kindling {
namespace {

// One output's rows from all workers, with to_binary(row) as their labels.
template <typename ToBinary>
std::vector<ScoredRow> gather_rows(const Evaluation& evaluation, int32_t output,
                                   const ToBinary& to_binary) {
  const Targets& targets = evaluation.targets;
  std::vector<ScoredRow> rows;
  rows.reserve(targets.rows);
  for (int64_t row = 0; row < targets.rows; ++row) {
    const float weight = targets.weight(row);
    if (weight != 0) rows.emplace_back(evaluation.predictions[output][row], to_binary(row), weight);
  }
  return evaluation.context.communicator.allgather(std::move(rows));
}

// Of a query's pairs with different labels, the share that the scores put in order. A tie counts as
// half. NaN if there is no such pair.
double ordered_pair_share(const float* scores, Span<const float> labels) {
  uint64_t pairs = 0;
  uint64_t halves = 0;
  for (int64_t better = 0; better < labels.size(); ++better) {
    for (int64_t worse = 0; worse < labels.size(); ++worse) {
      const uint64_t counts = labels[better] > labels[worse] ? 1 : 0;
      pairs += counts;
      halves += counts * ((scores[better] > scores[worse] ? 1 : 0) +
                          (scores[better] >= scores[worse] ? 1 : 0));
    }
  }
  return static_cast<double>(halves) / (2 * static_cast<double>(pairs));
}

double query_precision_recall_area(const float* scores, Span<const float> labels) {
  std::vector<ScoredRow> rows(labels.size());
  for (int64_t row = 0; row < labels.size(); ++row) rows[row] = {scores[row], labels[row], 1};
  return Curve(std::move(rows)).precision_recall_area();
}

// The plain mean over the queries whose area is defined.
double area_of_queries(const Evaluation& evaluation, bool is_roc, const char* name) {
  const Targets& targets = evaluation.targets;
  check_labels(targets, 1, is_roc ? LabelDomain::finite() : LabelDomain::probability(), name);
  const std::vector<Query> queries = find_queries(targets, evaluation.context.communicator, name);
  return mean_over_queries(queries, targets.rows, evaluation.context, [&](const Query& query) {
    const float* scores = evaluation.predictions.data + query.first_row;
    const Span<const float> labels(targets.labels.data() + query.first_row, query.size);
    const double area =
        is_roc ? ordered_pair_share(scores, labels) : query_precision_recall_area(scores, labels);
    return WeightedScore{area, std::isnan(area) ? 0.0 : 1.0};
  });
}

// The mean over targets, or over the classes present, each against the rest. ROC areas of classes
// are weighed by the classes' weights.
double area_of_outputs(const Evaluation& evaluation, bool is_roc, bool has_classes) {
  const Planes<const float> labels = evaluation.targets.label_planes();
  const int32_t outputs = evaluation.predictions.count;
  Executor& executor = evaluation.context.executor;
  std::vector<WeightedScore> areas(outputs);
  // An output a thread at a time bounds the memory. Workers still gather in the same order.
  for (int32_t first = 0; first < outputs; first += executor.thread_count()) {
    std::vector<std::vector<ScoredRow>> batch;
    for (int32_t output = first; output < std::min(outputs, first + executor.thread_count());
         ++output) {
      batch.push_back(gather_rows(evaluation, output, [&](int64_t row) {
        if (!has_classes) return labels[output][row];
        return labels[0][row] == static_cast<float>(output) ? 1.0F : 0.0F;
      }));
    }
    executor.run(size_of(batch), [&](int64_t index, int32_t) {
      const Curve curve(std::move(batch[index]));
      if (has_classes && curve.positives() == 0) return;
      areas[first + index] = {is_roc ? curve.roc_area() : curve.precision_recall_area(),
                              has_classes && is_roc ? curve.positives() : 1};
    });
  }
  double sum = 0;
  double weight = 0;
  for (const WeightedScore& area : areas) {
    sum += area.value * area.weight;
    weight += area.weight;
  }
  return sum / weight;
}

}  // namespace

double score_area(const Evaluation& evaluation) {
  const Targets& targets = evaluation.targets;
  const bool is_roc = evaluation.metric.kind == KINDLING_METRIC_KIND_AUC;
  const char* name = is_roc ? "auc" : "aucpr";
  const int32_t outputs = evaluation.predictions.count;

  // A worker with no rows cannot tell what kind of problem this is.
  std::vector<int64_t> shape{size_of(targets.group_offsets), targets.label_width};
  evaluation.context.communicator.allreduce(shape, Reduction::maximum);
  if (shape[0] > 0) {
    evaluation.require_one_output(is_roc ? "auc of query groups" : "aucpr of query groups");
    return area_of_queries(evaluation, is_roc, name);
  }
  const bool has_classes = outputs > 1 && shape[1] == 1;
  check_labels(targets, has_classes ? 1 : outputs,
               has_classes ? LabelDomain::classes(outputs) : LabelDomain::probability(), name);
  return area_of_outputs(evaluation, is_roc, has_classes);
}

double score_significance(const Evaluation& evaluation) {
  const double fraction = evaluation.metric.parameter;
  require(fraction >= 0 && fraction <= 1,
          "ams needs the fraction of rows to select, from 0 to 1, as in ams@0.15.");
  evaluation.require_one_output("ams");
  check_labels(evaluation.targets, 1, LabelDomain::probability(), "ams");
  const auto is_signal = [&](int64_t row) {
    return evaluation.targets.labels[row] > 0.5F ? 1.0F : 0.0F;
  };
  return Curve(gather_rows(evaluation, 0, is_signal)).significance(static_cast<float>(fraction));
}

}  // namespace kindling
