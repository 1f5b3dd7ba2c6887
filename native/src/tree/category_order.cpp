#include "tree/category_order.h"

#include <array>
#include <numeric>

namespace kindling {
namespace {

// Up to here, comparing all pairs in vectors costs less than a sort's mispredicted branches.
constexpr int32_t most_counted_bins = 256;
constexpr int64_t block_bins = 24;

// How many weights come before each of a block: the smaller, and the earlier of its equals. The
// block meets every weight in turn, so it stays in registers. It may run past the span's end.
std::array<int64_t, block_bins> rank_block(Span<const double> weights, int64_t first) {
  const double* own = weights.data() + first;
  std::array<int64_t, block_bins> ranks{};
  const auto count = [&](int64_t from, int64_t to, const auto& is_before) {
    for (int64_t other = from; other < std::min(to, weights.size()); ++other) {
      for (int64_t lane = 0; lane < block_bins; ++lane) ranks[lane] += is_before(other, lane);
    }
  };
  count(0, first, [&](int64_t other, int64_t lane) { return weights[other] <= own[lane]; });
  count(first, first + block_bins, [&](int64_t other, int64_t lane) {
    return (weights[other] == own[lane]) & (other < first + lane);
  });
  count(first, weights.size(),
        [&](int64_t other, int64_t lane) { return weights[other] < own[lane]; });
  return ranks;
}

}  // namespace

void CategoryOrder::sort(Span<const FeatureSums> outputs, const SplitRules& rules) {
  const auto count = static_cast<int32_t>(outputs[0].bins.size());
  weights_.assign(count, 0);
  bins_.resize(count);
  run_vectorised(set_, [&] {
    weigh(outputs, rules.gain);
    if (count <= most_counted_bins) sort_by_counting();
  });
  if (count > most_counted_bins) sort_ends(category_steps(count, rules));
}

void CategoryOrder::weigh(Span<const FeatureSums> outputs, const GainRules& rules) {
  const auto weight_of = [rules](const GradientSum& sum) {
    return rules.category_weight({sum.gradient, sum.hessian});
  };
  double* weights = weights_.data();
  for (const FeatureSums sums : outputs) {
    const float axis = outputs.size() == 1 ? 1 : weight_of(sums.total);
    for (int64_t bin = 0; bin < sums.bins.size(); ++bin) {
      weights[bin] += axis * weight_of(sums.bins[bin]);
    }
  }
  // A GPU sorts a weight and its bin as one 64-bit key.
  for (size_t bin = 0; outputs.size() > 1 && bin < weights_.size(); ++bin) {
    weights[bin] = static_cast<float>(weights[bin]);
  }
}

// Deep in a tree, many categories are absent and weigh zero. They keep their order, between the
// negative weights and the positive, so only the others are compared.
void CategoryOrder::sort_by_counting() {
  std::array<double, most_counted_bins + block_bins> weights;
  std::array<int32_t, most_counted_bins> present;
  std::array<int32_t, most_counted_bins> absent;
  int64_t present_count = 0;
  int64_t negative_count = 0;
  for (int32_t bin = 0; bin < size_of(bins_); ++bin) {
    const double weight = weights_[bin];
    weights[present_count] = weight;
    present[present_count] = bin;  // written to both lists and counted in one, with no branch
    absent[bin - present_count] = bin;
    present_count += weight != 0;
    negative_count += weight < 0;
  }
  std::fill_n(weights.begin() + present_count, block_bins, 0);

  const int64_t absent_count = size_of(bins_) - present_count;
  std::copy_n(absent.begin(), absent_count, bins_.begin() + negative_count);
  for (int64_t first = 0; first < present_count; first += block_bins) {
    const auto ranks = rank_block({weights.data(), present_count}, first);
    for (int64_t lane = 0; lane < std::min(block_bins, present_count - first); ++lane) {
      const int64_t rank = ranks[lane];
      bins_[rank + (rank < negative_count ? 0 : absent_count)] = present[first + lane];
    }
  }
}

void CategoryOrder::sort_ends(int32_t steps) {
  const auto is_before = [&](int32_t first, int32_t second) {
    return std::pair(weights_[first], first) < std::pair(weights_[second], second);
  };
  std::iota(bins_.begin(), bins_.end(), 0);
  if (size_of(bins_) <= 4 * int64_t{steps}) return std::sort(bins_.begin(), bins_.end(), is_before);
  std::partial_sort(bins_.begin(), bins_.begin() + steps, bins_.end(), is_before);
  std::partial_sort(bins_.rbegin(), bins_.rbegin() + steps, bins_.rend() - steps,
                    [&](int32_t first, int32_t second) { return is_before(second, first); });
}

}  // namespace kindling
