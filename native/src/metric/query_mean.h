#pragma once

#include "objective/queries.h"
#include "objective/row_sums.h"

namespace kindling {

struct WeightedScore {
  double value;
  double weight;  // zero leaves it out
};

// The weighted mean of score_query(query) over the queries of all workers that have any weight.
inline double mean_over_queries(const std::vector<Query>& queries, int64_t rows,
                                const Context& context,
                                FunctionView<WeightedScore(const Query&)> score_query) {
  const auto add_block = [&](int64_t begin, int64_t end, ExactSum* sums) {
    for (int64_t index = begin; index < end; ++index) {
      if (queries[index].weight == 0) continue;
      const WeightedScore score = score_query(queries[index]);
      if (score.weight == 0) continue;
      sums[0].add(score.value * score.weight);
      sums[1].add(score.weight);
    }
  };
  const auto sums =
      sum_blocks(size_of(queries), queries_per_block(queries, rows), 2, context, add_block);
  return sums[0].value() / sums[1].value();
}

}  // namespace kindling
