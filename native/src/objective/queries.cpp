#include "objective/queries.h"

#include <algorithm>
#include <functional>

#include "common/error.h"
#include "math/exp_log.h"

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
  constexpr int64_t rows_per_block = 512;
  return 1 + rows_per_block * size_of(queries) / (rows + 1);
}

void order_descending(Span<const float> values, std::vector<uint32_t>& order) {
  std::vector<uint64_t> keys(values.size());
  for (int64_t index = 0; index < values.size(); ++index) {
    keys[index] = uint64_t{~math::to_sort_key(values[index])} << 32 | index;
  }
  std::sort(keys.begin(), keys.end());
  order.resize(keys.size());
  std::transform(keys.begin(), keys.end(), order.begin(),
                 [](uint64_t key) { return static_cast<uint32_t>(key); });
}

DiscountedGain::DiscountedGain(const std::vector<Query>& queries, bool exponential, int64_t cutoff)
    : exponential_(exponential), cutoff_(cutoff) {
  for (const Query& query : queries) {
    for (int64_t rank = size_of(discounts_); rank < query.size; ++rank) {
      discounts_.push_back(1 / math::log2(static_cast<double>(rank + 2)));
    }
  }
}

double DiscountedGain::total(Span<const float> ranked_labels) const {
  double sum = 0;
  for (int64_t rank = 0; rank < std::min(ranked_labels.size(), cutoff_); ++rank) {
    sum += gain(ranked_labels[rank]) * discounts_[rank];
  }
  return sum;
}

double DiscountedGain::ideal(std::vector<float> labels) const {
  std::sort(labels.begin(), labels.end(), std::greater<>());
  return total(labels);
}

}  // namespace kindling
