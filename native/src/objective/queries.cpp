#include "objective/queries.h"

#include <algorithm>

#include "common/error.h"
#include "objective/query_order.h"
#include "objective/row_sums.h"

namespace kindling {

std::vector<Query> find_queries(const Targets& targets, const Communicator& communicator,
                                const char* user) {
  std::vector<Query> queries;
  const std::vector<int64_t>& offsets = targets.group_offsets;
  for (size_t group = 0; group + 1 < offsets.size(); ++group) {
    const int64_t first_row = offsets[group];
    queries.push_back({first_row, offsets[group + 1] - first_row, targets.weight(first_row)});
  }
  if (!queries.empty() || targets.rows == 0) return queries;

  if (communicator.size() > 1) {
    fail_at(-1, -1, user, " needs query groups when there are several workers.");
  }
  for (int64_t row = 0; row < size_of(targets.weights); ++row) {
    if (targets.weights[row] != targets.weights[0]) {
      fail_at(row, -1, "The weight is ", targets.weights[row], ", but the first row has ",
              targets.weights[0], ". Without query groups, ", user,
              " takes all rows as one group, which has one weight.");
    }
  }
  return {{0, targets.rows, targets.weight(0)}};
}

int64_t queries_per_block(const std::vector<Query>& queries, int64_t rows) {
  constexpr int64_t rows_per_block = 2048;
  return 1 + rows_per_block * size_of(queries) / (rows + 1);
}

std::vector<uint32_t> order_by_label(const std::vector<Query>& queries, const Targets& targets,
                                     const Context& context) {
  std::vector<uint32_t> rows(targets.rows);
  const auto order_block = [&](int64_t begin, int64_t end, int32_t) {
    QueryOrder order(context.instruction_set);
    for (const Query& query : Span<const Query>(queries).subspan(begin, end - begin)) {
      const auto own = order.descending({&targets.labels[query.first_row], query.size});
      std::copy(own.begin(), own.end(), &rows[query.first_row]);
    }
  };
  context.executor.run_blocks(size_of(queries), queries_per_block(queries, targets.rows),
                              order_block);
  return rows;
}

float weight_normalizer(const std::vector<Query>& queries, const Context& context) {
  const auto add_block = [&](int64_t begin, int64_t end, ExactSum* sums) {
    for (int64_t index = begin; index < end; ++index) {
      sums[0].add(queries[index].weight != 0 ? 1 : 0);
      sums[1].add(queries[index].weight);
    }
  };
  const auto sums = sum_blocks(size_of(queries), block_rows, 2, context, add_block);
  return static_cast<float>(sums[0].value() / sums[1].value());
}

std::vector<double> list_discounts(const std::vector<Query>& queries) {
  std::vector<double> discounts;
  for (const Query& query : queries) {
    while (size_of(discounts) < query.size) {
      discounts.push_back(GainView::discount_of(size_of(discounts)));
    }
  }
  return discounts;
}

LabelGains::LabelGains(const KindlingObjective& objective) {
  if (const int32_t count = objective.label_gain_count; count != 0) {
    require(count > 0 && objective.label_gains != nullptr, "The label gains are absent.");
    table_.assign(objective.label_gains, objective.label_gains + count);
    domain_ = {0, static_cast<float>(count - 1), true,
               concatenate("whole numbers from 0 to ", count - 1, " (the model's label_gain has ",
                           count, " gains)")};
  } else if (objective.exponential_gain != 0) {
    for (int32_t label = 0; label < 32; ++label) table_.push_back((1U << label) - 1);
    domain_ = {0, 31, true, "whole numbers from 0 to 31, unless ndcg_exp_gain is false"};
  }
}

}  // namespace kindling
