#include "numeric/extent.h"

#include <cmath>

#include "common/error.h"

namespace kindling::numeric {
namespace {

class Bounds {
 public:
  static constexpr size_t keys_per_column = 3;

  explicit Bounds(int64_t count)
      : lowest_(count + padding, math::infinity<float>()),
        highest_(count + padding, -math::infinity<float>()),
        smallest_(count + padding, math::infinity<float>()) {}

  void include(const float* values, int64_t first, int64_t count) {
    float* lowest = lowest_.data() + first;
    float* highest = highest_.data() + first;
    float* smallest = smallest_.data() + first;
    for (int64_t index = 0; index < count; ++index) {
      const float value = values[index];
      const float size = value == 0 ? math::infinity<float>() : std::abs(value);
      lowest[index] = math::min(lowest[index], value);
      highest[index] = math::max(highest[index], value);
      smallest[index] = math::min(smallest[index], size);
    }
  }

  // The lowest and the smallest are negated, so that one maximum reduces all the keys.
  void raise(std::vector<int64_t>& keys) const {
    auto key = keys.begin();
    for (size_t index = 0; key != keys.end(); ++index) {
      for (const float bound : {-lowest_[index], highest_[index], -smallest_[index]}) {
        *key = std::max<int64_t>(*key, math::to_sort_key(bound));
        ++key;
      }
    }
  }

 private:
  static constexpr int64_t padding = 16;  // keeps two threads off one cache line

  std::vector<float> lowest_;
  std::vector<float> highest_;
  std::vector<float> smallest_;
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
  const float no_weight = 0;
  const float unit_weight = 1;
  Bounds weights(1);
  weights.include(targets.weights.empty() && extent.rows > 0 ? &unit_weight : &no_weight, 0, 1);
  for (const float& weight : targets.weights) weights.include(&weight, 0, 1);

  std::vector<int64_t> keys(Bounds::keys_per_column * count);
  for (const Bounds& part : bounds) part.raise(keys);
  std::vector<int64_t> weight_keys(Bounds::keys_per_column);
  weights.raise(weight_keys);
  keys.insert(keys.end(), weight_keys.begin(), weight_keys.end());
  fit.context.communicator.allreduce(keys, Reduction::maximum);
  extent.rows = fit.context.communicator.reduce(extent.rows, Reduction::sum);
  if (extent.rows == 0) fail_at(-1, -1, "The data has no rows, or none of positive weight.");

  for (size_t first = 0; first < keys.size(); first += Bounds::keys_per_column) {
    extent.lowest.push_back(0 - math::from_sort_key(keys[first]));
    extent.highest.push_back(math::from_sort_key(keys[first + 1]));
    extent.smallest.push_back(-math::from_sort_key(keys[first + 2]));
  }

  // The weights came last, in the place of the constant one.
  extent.lightest = extent.smallest.back();
  extent.heaviest = extent.highest.back();
  extent.lowest.back() = extent.highest.back() = extent.smallest.back() = 1;
  return extent;
}

double scale_within(double bound, int32_t bits) {
  return bound == 0 ? 1 : std::ldexp(1.0, bits - 1 - std::ilogb(bound));
}

}  // namespace kindling::numeric
