#pragma once

#include <vector>

#include "common/context.h"
#include "data/targets.h"
#include "kindling.h"
#include "objective/labels.h"
#include "objective/ranking_loss.h"

// What the ranking objectives and metrics share.
namespace kindling {

struct Query {
  int64_t first_row;
  int64_t size;
  float weight;
};

// This worker's query groups. Data without groups is one query, which needs one worker and one
// weight. `user` names the objective or the metric.
std::vector<Query> find_queries(const Targets& targets, const Communicator& communicator,
                                const char* user);

// How many queries make a task worth a thread.
int64_t queries_per_block(const std::vector<Query>& queries, int64_t rows);

// Each query's rows from the best label down, numbered within the query. Ties keep their order.
std::vector<uint32_t> order_by_label(const std::vector<Query>& queries, const Targets& targets,
                                     const Context& context);

// One over the mean weight of all workers' queries that have any.
float weight_normalizer(const std::vector<Query>& queries, const Context& context);

// GainView::discount_of each rank of the longest query.
std::vector<double> list_discounts(const std::vector<Query>& queries);

inline GainView view_gains(const std::vector<double>& gains, const std::vector<double>& discounts) {
  return {gains.empty() ? nullptr : gains.data(), discounts.data()};
}

// What NDCG counts for a document: its label's entry in the objective's table, or else 2^label - 1,
// or else the label.
class LabelGains {
 public:
  explicit LabelGains(const KindlingObjective& objective);

  // The labels that have a gain.
  const LabelDomain& domain() const { return domain_; }

  // By label, or empty if a label is its own gain.
  const std::vector<double>& table() const { return table_; }

 private:
  std::vector<double> table_;
  LabelDomain domain_ = LabelDomain::not_negative();
};

// What a device needs of a ranking objective.
struct Ranking {
  const char* name;
  RankingLoss loss;
  LabelGains gains;
};

}  // namespace kindling
