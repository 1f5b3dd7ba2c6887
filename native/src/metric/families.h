#pragma once

#include "metric/metric.h"

// What `score` chooses from. Each expects one of its own kinds.
namespace kindling {

struct Evaluation {
  const KindlingMetric& metric;
  const KindlingObjective& objective;
  const Targets& targets;
  Planes<const float> predictions;  // values, or margins where scores_margins says so
  const Context& context;

  void require_one_output(const char* name) const;
};

double score_elementwise(const Evaluation& evaluation);
double score_multiclass(const Evaluation& evaluation);
double score_area(const Evaluation& evaluation);
double score_significance(const Evaluation& evaluation);
double score_ranking(const Evaluation& evaluation);
double score_survival(const Evaluation& evaluation);

}  // namespace kindling
