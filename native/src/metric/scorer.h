#pragma once

#include <vector>

#include "common/planes.h"
#include "metric/query_terms.h"
#include "objective/queries.h"

namespace kindling {

// In each of these, `transform` makes the predictions from the margins.

struct RowMetric {
  Transform transform;
  RowTerm term;
  int32_t terms_per_row;
  std::vector<float> alphas;
};

struct QueryMetric {
  Transform transform;
  QueryTerm term;
  std::vector<Query> queries;
  std::vector<double> gains;       // by label, or empty if a label is its own gain
  std::vector<uint32_t> by_label;  // from order_by_label
  std::vector<double> discounts;   // from list_discounts
};

struct CurveMetric {
  Transform transform;
  CurveTerm term;
  Positives positives;
  std::vector<CurveScale> scales;  // one for each output
  bool has_plain_rows = false;     // in all workers: none has a weight, or a share of both classes
};

// The passes over one data set's margins that metrics are made of, on the device that holds them.
// Results cover the rows of all workers, and all scorers give the same bits.
class Scorer {
 public:
  virtual ~Scorer() = default;

  // The weighted mean of each of a row's terms.
  virtual std::vector<double> mean_of_rows(const RowMetric& metric) = 0;

  // Over the queries that have any weight.
  virtual double mean_of_queries(const QueryMetric& metric) = 0;

  // For each output, the sum of the curve's terms, or the greatest of them.
  virtual std::vector<double> sweep_curves(const CurveMetric& metric) = 0;

  // The margins. The view lasts until the next call.
  virtual Planes<const float> on_host() = 0;
};

}  // namespace kindling
