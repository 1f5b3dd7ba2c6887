#pragma once

#include "metric/metric.h"

// What prepare_metric chooses from. Each expects one of its own kinds.
namespace kindling {

struct Evaluation {
  const KindlingMetric& metric;
  const KindlingObjective& objective;
  const Targets& targets;
  Transform transform;  // from the margins to what the metric scores
  const Context& context;

  int32_t outputs() const { return objective.output_count; }
  void require_one_output(const char* name) const;

  // The mean of a row's terms, and their weighted mean over rows.
  ScoreFunction mean_of_rows(const RowTerm& term, int32_t terms_per_row = 1,
                             std::vector<float> alphas = {}) const;

  ScoreFunction mean_of_queries(const QueryTerm& term, const char* name,
                                std::vector<double> gains = {}) const;
};

ScoreFunction prepare_elementwise(const Evaluation& evaluation);
ScoreFunction prepare_multiclass(const Evaluation& evaluation);
ScoreFunction prepare_area(const Evaluation& evaluation);
ScoreFunction prepare_significance(const Evaluation& evaluation);
ScoreFunction prepare_ranking(const Evaluation& evaluation);
ScoreFunction prepare_survival(const Evaluation& evaluation);

}  // namespace kindling
