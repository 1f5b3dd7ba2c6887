#include "objective/intercept.h"

#include <algorithm>
#include <cmath>

#include "math/scalar.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

// The least label whose cumulative weight is enough, or else the greatest. It is found a byte at a
// time, so workers exchange only sums.
float select_label(const Targets& targets, const Context& context,
                   FunctionView<bool(double)> is_enough) {
  constexpr int32_t bucket_count = 256;
  uint64_t prefix = 0;
  ExactSum below;
  for (int32_t shift = 24; shift >= 0; shift -= 8) {
    const auto add_block = [&](int64_t begin, int64_t end, ExactSum* buckets) {
      for (int64_t row = begin; row < end; ++row) {
        const uint64_t key = math::to_sort_key(targets.labels[row]) >> shift;
        if (key / bucket_count == prefix) buckets[key % bucket_count].add(targets.weight(row));
      }
    };
    const auto buckets = sum_blocks(targets.rows, block_rows, bucket_count, context, add_block);
    int32_t chosen = 0;
    ExactSum cumulative = below;
    for (int32_t bucket = 0; bucket < bucket_count; ++bucket) {
      if (buckets[bucket].value() == 0) continue;
      chosen = bucket;
      below = cumulative;
      cumulative.merge(buckets[bucket]);
      if (is_enough(cumulative.value())) break;
    }
    prefix = prefix * bucket_count + chosen;
  }
  return math::from_sort_key(static_cast<uint32_t>(prefix));
}

// The label at position alpha * (count + 1), counting from one.
float interpolated_quantile(const Targets& targets, double alpha, double count,
                            const Context& context) {
  const double position = std::clamp(alpha * (count + 1), 1.0, count);
  const double whole = std::floor(position);
  const double low = select_label(targets, context, [&](double rows) { return rows >= whole; });
  const double high = select_label(targets, context, [&](double rows) { return rows > whole; });
  return static_cast<float>(low + (position - whole) * (high - low));
}

}  // namespace

std::vector<float> label_means(const Targets& targets, int32_t planes, const Context& context) {
  const Planes<const float> labels = targets.label_planes();
  std::vector<float> means;
  for (const double mean :
       weighted_means(targets, planes, context,
                      [=](int32_t plane, int64_t row) { return labels[plane][row]; })) {
    means.push_back(std::isnan(mean) ? 0 : static_cast<float>(mean));
  }
  return means;
}

std::vector<float> newton_step(const Objective& objective, std::vector<float> start,
                               const Targets& targets, const Context& context) {
  const int32_t outputs = objective.output_count();
  const int64_t size = targets.rows * outputs;
  std::vector<float> storage(3 * size);
  const Planes<float> margins{storage.data(), targets.rows, outputs};
  const Planes<float> gradients{storage.data() + size, targets.rows, outputs};
  const Planes<float> hessians{storage.data() + 2 * size, targets.rows, outputs};
  for (int32_t output = 0; output < outputs; ++output) {
    std::fill_n(margins[output], targets.rows, start[output]);
  }
  objective.compute_gradients({targets, margins, gradients, hessians, RandomKey(), 0}, context);

  const auto add_block = [&](int64_t begin, int64_t end, ExactSum* sums) {
    for (int32_t output = 0; output < outputs; ++output) {
      const InstructionSet set = context.instruction_set;
      add_floats(sums[output], {gradients[output] + begin, end - begin}, set);
      add_floats(sums[outputs + output], {hessians[output] + begin, end - begin}, set);
    }
  };
  const auto sums = sum_blocks(targets.rows, block_rows, 2 * outputs, context, add_block);
  for (int32_t output = 0; output < outputs; ++output) {
    const double hessian = std::max(sums[outputs + output].value(), 1e-6);
    start[output] -= static_cast<float>(sums[output].value() / hessian);
  }
  return start;
}

std::vector<float> label_quantiles(const Targets& targets, Span<const float> alphas,
                                   const Context& context) {
  const auto add_block = [&](int64_t begin, int64_t end, ExactSum* sums) {
    for (int64_t row = begin; row < end; ++row) {
      const float weight = targets.weight(row);
      sums[weight == 1 ? 0 : 1].add(weight);
    }
  };
  const auto sums = sum_blocks(targets.rows, block_rows, 2, context, add_block);
  const double unit_rows = sums[0].value();
  const double other_weight = sums[1].value();

  std::vector<float> quantiles(alphas.size());
  for (int64_t output = 0; output < alphas.size(); ++output) {
    if (other_weight > 0) {
      // In float, so that alpha = 0.1F reaches a tenth of the weight and no further.
      const float needed = static_cast<float>(unit_rows + other_weight) * alphas[output];
      quantiles[output] = select_label(
          targets, context, [&](double weight) { return static_cast<float>(weight) >= needed; });
    } else if (unit_rows > 0) {
      quantiles[output] = interpolated_quantile(targets, alphas[output], unit_rows, context);
    }
  }
  return quantiles;
}

}  // namespace kindling
