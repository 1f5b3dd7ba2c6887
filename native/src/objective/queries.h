#pragma once

#include <vector>

#include "common/context.h"
#include "data/targets.h"
#include "kindling.h"
#include "objective/labels.h"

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

// Indices into the values, from the greatest value down. Ties keep their order.
void order_descending(Span<const float> values, std::vector<uint32_t>& order);

// What NDCG counts for a document: its label's entry in the objective's table, or else 2^label - 1,
// or else the label.
class LabelGains {
 public:
  explicit LabelGains(const KindlingObjective& objective);

  // The labels that have a gain.
  const LabelDomain& domain() const { return domain_; }

  double of(float label) const {
    return table_.empty() ? label : table_[static_cast<size_t>(label)];
  }

 private:
  std::vector<double> table_;
  LabelDomain domain_ = LabelDomain::not_negative();
};

// Discounted cumulative gain: the sum over ranks of gain(label) * discount(rank).
class DiscountedGain {
 public:
  // Only the first `cutoff` ranks count towards a total.
  DiscountedGain(const std::vector<Query>& queries, const LabelGains& gains, int64_t cutoff);

  double gain(float label) const { return gains_.of(label); }

  // 1 / log2(rank + 2), for every rank of the longest query.
  const double* discounts() const { return discounts_.data(); }

  // The total of the best ranking.
  double ideal(std::vector<float> labels) const;

 private:
  LabelGains gains_;
  int64_t cutoff_;
  std::vector<double> discounts_;
};

}  // namespace kindling
