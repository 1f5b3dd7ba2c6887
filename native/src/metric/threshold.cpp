// Metrics that sweep a threshold over the scores: auc, aucpr and ams.

#include <algorithm>
#include <cmath>

#include "common/error.h"
#include "metric/families.h"
#include "objective/labels.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

// Where each output's curve ends.
std::vector<CurvePoint> find_ends(const Evaluation& evaluation, Positives positives) {
  const Targets& targets = evaluation.targets;
  const int32_t outputs = evaluation.outputs();
  const ScoredPlanes set{targets.rows, outputs, nullptr, targets.labels.data(), nullptr};
  const auto add_block = [&](int64_t begin, int64_t end, ExactSum* sums) {
    for (int32_t output = 0; output < outputs; ++output, sums += 2) {
      for (int64_t row = begin; row < end; ++row) {
        const double share = positive_share(positives, set, output, row);
        if (share > 0) sums[0].add(share * targets.weight(row));
        if (share < 1) sums[1].add((1 - share) * targets.weight(row));
      }
    }
  };
  const auto sums =
      sum_blocks(targets.rows, block_rows, 2 * outputs, evaluation.context, add_block);
  const int64_t rows =
      evaluation.context.communicator.reduce(targets.weighted_rows(), Reduction::sum);
  std::vector<CurvePoint> ends;
  ends.reserve(outputs);
  for (int64_t output = 0; output < outputs; ++output) {
    ends.push_back(
        {static_cast<double>(rows), sums[2 * output].value(), sums[2 * output + 1].value()});
  }
  return ends;
}

bool has_plain_rows(const Evaluation& evaluation, Positives positives) {
  const Targets& targets = evaluation.targets;
  const auto is_whole = [](float share) { return share == 0 || share == 1; };
  const bool are_plain = targets.weights.empty() &&
                         (positives != Positives::own_label ||
                          std::all_of(targets.labels.begin(), targets.labels.end(), is_whole));
  return evaluation.context.communicator.reduce(are_plain ? 1 : 0, Reduction::minimum) != 0;
}

CurveMetric curves_of(const Evaluation& evaluation, const CurveTerm& term, Positives positives,
                      const std::vector<CurvePoint>& ends) {
  CurveMetric metric{
      evaluation.transform, term, positives, {}, has_plain_rows(evaluation, positives)};
  for (const CurvePoint& end : ends) {
    metric.scales.push_back({scale_to_integers(end.positives), scale_to_integers(end.negatives)});
  }
  return metric;
}

// The mean over targets, or over the classes present, each against the rest. ROC areas of classes
// are weighed by the classes' weights.
template <typename Area>
ScoreFunction area_of_outputs(const Evaluation& evaluation, bool has_classes) {
  const Positives positives = has_classes ? Positives::own_class : Positives::own_label;
  const std::vector<CurvePoint> ends = find_ends(evaluation, positives);
  return [=, metric = curves_of(evaluation, Area{}, positives, ends)](Scorer& scorer) {
    const std::vector<double> areas = scorer.sweep_curves(metric);
    double sum = 0;
    double total_weight = 0;
    for (size_t output = 0; output < areas.size(); ++output) {
      const CurvePoint& end = ends[output];
      if (has_classes && end.positives == 0) continue;
      const double weight = has_classes && std::is_same_v<Area, RocArea> ? end.positives : 1;
      sum += Area::finish(areas[output], end) * weight;
      total_weight += weight;
    }
    return sum / total_weight;
  };
}

}  // namespace

ScoreFunction prepare_area(const Evaluation& evaluation) {
  const Targets& targets = evaluation.targets;
  const bool is_roc = evaluation.metric.kind == KINDLING_METRIC_KIND_AUC;
  const char* name = is_roc ? "auc" : "aucpr";
  const int32_t outputs = evaluation.outputs();

  // A worker with no rows cannot tell what kind of problem this is.
  std::vector<int64_t> shape{size_of(targets.group_offsets), targets.label_width};
  evaluation.context.communicator.allreduce(shape, Reduction::maximum);
  if (shape[0] > 0) {
    evaluation.require_one_output(is_roc ? "auc of query groups" : "aucpr of query groups");
    check_labels(targets, 1, is_roc ? LabelDomain::finite() : LabelDomain::probability(), name);
    return evaluation.mean_of_queries(
        is_roc ? QueryTerm(OrderedPairShare{}) : QueryPrecisionRecall{}, name);
  }
  const bool has_classes = outputs > 1 && shape[1] == 1;
  check_labels(targets, has_classes ? 1 : outputs,
               has_classes ? LabelDomain::classes(outputs) : LabelDomain::probability(), name);
  return is_roc ? area_of_outputs<RocArea>(evaluation, has_classes)
                : area_of_outputs<PrecisionRecallArea>(evaluation, has_classes);
}

ScoreFunction prepare_significance(const Evaluation& evaluation) {
  require(evaluation.metric.parameter >= 0 && evaluation.metric.parameter <= 1,
          "ams needs the fraction of rows to select, from 0 to 1, as in ams@0.15.");
  evaluation.require_one_output("ams");
  check_labels(evaluation.targets, 1, LabelDomain::probability(), "ams");
  const std::vector<CurvePoint> ends = find_ends(evaluation, Positives::above_half);
  const double rows = ends[0].rows;
  const auto fraction = static_cast<float>(evaluation.metric.parameter);
  const double selected = std::floor(fraction * static_cast<float>(rows));
  const Significance term{selected >= rows || fraction == 1 ? 0 : selected, rows};
  return [rows, metric = curves_of(evaluation, term, Positives::above_half, ends)](Scorer& scorer) {
    return rows == 0 ? math::not_a_number<double>() : scorer.sweep_curves(metric)[0];
  };
}

}  // namespace kindling
