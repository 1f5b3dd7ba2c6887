#pragma once

#include "math/fixed_point.h"

namespace kindling {

// The weights that a node's leaves may take, from max_delta_step and monotone constraints.
struct WeightBounds {
  float lower;
  float upper;

  KINDLING_HOST_DEVICE float clamp(float weight) const {
    weight = weight < lower ? lower : weight;
    return weight > upper ? upper : weight;
  }
};

struct ChildWeights {
  float left;
  float right;

  KINDLING_HOST_DEVICE float middle() const { return left / 2 + right / 2; }

  // A direction of 1 wants the weights to rise with the feature, -1 to fall, and 0 is indifferent.
  KINDLING_HOST_DEVICE bool follow(int32_t direction) const {
    return ((direction <= 0) | (left <= right)) & ((direction >= 0) | (left >= right));
  }
};

// Under a constraint, no leaf of one side of a split may cross `middle` to the other.
inline void keep_apart(int32_t direction, float middle, WeightBounds& left, WeightBounds& right) {
  if (direction == 0) return;
  (direction > 0 ? left : right).upper = middle;
  (direction > 0 ? right : left).lower = middle;
}

// The regularised second-order objective of one tree. Where a value is float rather than double,
// XGBoost rounds it too, so that the two break near-ties alike.
struct GainRules {
  struct Sums {
    double gradient;
    double hessian;
  };

  double gradient_unit;  // what one integer step is worth
  double hessian_unit;
  double lambda;
  double alpha;
  double min_child_weight;
  WeightBounds step_bounds;       // plus and minus max_delta_step
  double category_smoothing = 0;  // adds to lambda where categories are put in order
  double min_category_weight = 0;

  KINDLING_HOST_DEVICE Sums to_real(GradientSum sum) const {
    return {to_double(sum.gradient) * gradient_unit, to_double(sum.hessian) * hessian_unit};
  }

  KINDLING_HOST_DEVICE bool allows_child(double hessian) const {
    return (hessian > 0) & (hessian >= min_child_weight);
  }

  // w = -shrink(G, alpha) / (H + lambda), within the bounds.
  KINDLING_HOST_DEVICE float weight(Sums sums, WeightBounds bounds) const {
    double shrinkage = sums.gradient < -alpha ? -alpha : sums.gradient;
    shrinkage = shrinkage > alpha ? alpha : shrinkage;
    const double best = (shrinkage - sums.gradient) / (sums.hessian + lambda);
    return bounds.clamp(static_cast<float>(sums.hessian > 0 ? best : 0));
  }

  // What categories are sorted by. One that is too light stays in the middle.
  KINDLING_HOST_DEVICE float category_weight(GradientSum sum) const {
    GainRules smoothed = *this;
    smoothed.lambda += category_smoothing;
    const Sums sums = to_real(sum);
    const float own = smoothed.weight(sums, step_bounds);
    return sums.hessian < min_category_weight ? 0 : own;
  }

  // Twice the fall in loss from a leaf of weight w: -(2 G w + (H + lambda) w^2 + 2 alpha |w|).
  // At the unclipped weight it is G^2 / (H + lambda).
  KINDLING_HOST_DEVICE double score(Sums sums, float leaf_weight) const {
    const double wide = leaf_weight;
    const double square = leaf_weight * leaf_weight;
    const double magnitude = bit_cast<double>(bit_cast<int64_t>(wide) & INT64_MAX);
    return -(2 * sums.gradient * wide + (sums.hessian + lambda) * square + 2 * alpha * magnitude);
  }

  KINDLING_HOST_DEVICE float node_score(GradientSum total, WeightBounds bounds) const {
    const Sums sums = to_real(total);
    return static_cast<float>(score(sums, weight(sums, bounds)));
  }

  // Zero where the split is not allowed or its gain overflows.
  KINDLING_HOST_DEVICE float split_gain(GradientSum left_sum, GradientSum total, float parent_score,
                                        WeightBounds bounds, int32_t direction) const {
    const Sums left = to_real(left_sum);
    const Sums right = to_real(total - left_sum);
    const ChildWeights weights{weight(left, bounds), weight(right, bounds)};
    const float children = static_cast<float>(score(left, weights.left)) +
                           static_cast<float>(score(right, weights.right));
    const double lighter = left.hessian < right.hessian ? left.hessian : right.hessian;
    const float gain = usable(children - parent_score);
    const bool heavy_enough = allows_child(lighter);
    return (heavy_enough & weights.follow(direction)) ? gain : 0;
  }

  // One output of a vector leaf cannot veto a split. If it goes against the constraint, both
  // children take the best common weight, which pays the penalties twice.
  KINDLING_HOST_DEVICE ChildWeights child_weights(Sums left, Sums right, WeightBounds bounds,
                                                  int32_t direction) const {
    const ChildWeights weights{weight(left, bounds), weight(right, bounds)};
    if (weights.follow(direction)) return weights;
    const float common =
        weight({(left.gradient + right.gradient) / 2, (left.hessian + right.hessian) / 2}, bounds);
    return {common, common};
  }

  KINDLING_HOST_DEVICE double vector_node_score(int32_t outputs, const GradientSum* totals,
                                                const WeightBounds* bounds) const {
    double sum = 0;
    for (int32_t output = 0; output < outputs; ++output) {
      const Sums total = to_real(totals[output]);
      sum += score(total, weight(total, bounds[output]));
    }
    return sum;
  }

  // The outputs' gains add up, and min_child_weight binds their mean hessian.
  template <typename LeftOf>
  KINDLING_HOST_DEVICE float vector_split_gain(int32_t outputs, const LeftOf& left_of,
                                               const GradientSum* totals, double parent_score,
                                               const WeightBounds* bounds,
                                               int32_t direction) const {
    double children = 0;
    double left_hessian = 0;
    double right_hessian = 0;
    for (int32_t output = 0; output < outputs; ++output) {
      const GradientSum left_sum = left_of(output);
      const Sums left = to_real(left_sum);
      const Sums right = to_real(totals[output] - left_sum);
      const ChildWeights weights = child_weights(left, right, bounds[output], direction);
      children += score(left, weights.left) + score(right, weights.right);
      left_hessian += left.hessian;
      right_hessian += right.hessian;
    }
    const double lighter = right_hessian < left_hessian ? right_hessian : left_hessian;
    return allows_child(lighter / outputs) ? usable(static_cast<float>(children - parent_score))
                                           : 0;
  }

  KINDLING_HOST_DEVICE static float usable(float gain) {
    return ((gain > 0) & (gain <= 0x1.fffffep127F)) ? gain : 0;
  }
};

}  // namespace kindling
