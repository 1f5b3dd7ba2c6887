#include "numeric/extent.h"

#include <cmath>

#include "common/error.h"

namespace kindling::numeric {
namespace {

class Bounds {
 public:
  explicit Bounds(int64_t count)
      : lowest_(count + padding, math::infinity<float>()),
        highest_(count + padding, -math::infinity<float>()) {}

  void include(const float* values, int64_t first, int64_t count) {
    float* lowest = lowest_.data() + first;
    float* highest = highest_.data() + first;
    for (int64_t index = 0; index < count; ++index) {
      lowest[index] = math::min(lowest[index], values[index]);
      highest[index] = math::max(highest[index], values[index]);
    }
  }

  // Keys come in pairs, a negated lowest and a highest, so that one maximum reduces both.
  void raise(std::vector<int64_t>& keys) const {
    for (size_t index = 0; index < keys.size() / 2; ++index) {
      keys[2 * index] = std::max<int64_t>(keys[2 * index], math::to_sort_key(-lowest_[index]));
      keys[2 * index + 1] =
          std::max<int64_t>(keys[2 * index + 1], math::to_sort_key(highest_[index]));
    }
  }

 private:
  static constexpr int64_t padding = 16;  // keeps two threads off one cache line

  std::vector<float> lowest_;
  std::vector<float> highest_;
};

void check_labels(const Targets& targets) {
  if (targets.rows > 0 && targets.label_width != 1) {
    fail_at(-1, -1, "Linear regression needs one label a row, but the data has ",
            targets.label_width, ".");
  }
  for (int64_t row = 0; row < targets.rows; ++row) {
    if (std::isinf(targets.labels[row])) fail_at(row, -1, "The label is infinite.");
  }
}

}  // namespace

double Extent::reach(int64_t column, double origin) const {
  return std::max(highest[column] - origin, origin - lowest[column]);
}

Extent find_extent(const Fit& fit, bool labelled) {
  const Targets& targets = fit.table.targets();
  if (labelled) check_labels(targets);
  const int64_t features = fit.table.columns();
  const int64_t count = features + (labelled ? 1 : 0);
  std::vector<Bounds> bounds(fit.context.executor.thread_count(), Bounds(count));
  fit.table.for_each_block(fit.context.executor, [&](const Block& block, int32_t thread) {
    run_vectorised(fit.context.instruction_set, [&] {
      for (int64_t row = 0; row < block.rows; ++row) {
        if (targets.weight(block.first_row + row) == 0) continue;
        bounds[thread].include(block.values + row * features, 0, features);
        if (labelled) bounds[thread].include(&targets.labels[block.first_row + row], features, 1);
      }
    });
  });

  Extent extent;
  extent.rows = fit.table.rows() - std::count(targets.weights.begin(), targets.weights.end(), 0.0F);
  if (extent.rows > 0) {
    extent.heaviest = targets.weights.empty()
                          ? 1
                          : *std::max_element(targets.weights.begin(), targets.weights.end());
  }
  std::vector<int64_t> keys(2 * count);
  for (const Bounds& part : bounds) part.raise(keys);
  keys.push_back(math::to_sort_key(extent.heaviest));
  fit.context.communicator.allreduce(keys, Reduction::maximum);
  extent.rows = fit.context.communicator.reduce(extent.rows, Reduction::sum);
  if (extent.rows == 0) fail_at(-1, -1, "The data has no rows, or none of positive weight.");

  extent.heaviest = math::from_sort_key(keys.back());
  for (int64_t index = 0; index < count; ++index) {
    extent.lowest.push_back(0 - math::from_sort_key(keys[2 * index]));
    extent.highest.push_back(math::from_sort_key(keys[2 * index + 1]));
  }
  extent.lowest.push_back(1);
  extent.highest.push_back(1);
  return extent;
}

double scale_within(double bound, int32_t bits) {
  return bound == 0 ? 1 : std::ldexp(1.0, bits - 1 - std::ilogb(bound));
}

}  // namespace kindling::numeric
