#include "objective/robust_fit.h"

#include <cfloat>

#include "common/buffer.h"
#include "math/loss/robust.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

// One step of reweighted least squares, which never raises the pseudo-Huber loss. It starts at the
// median while that is far, and then at zero, so that boosting comes to rest at the true minimum.
void step_to_huber_minimum(Span<const float> residuals, const RowGroups& groups, float slope,
                           const Targets& targets, const Context& context, Span<float> medians) {
  for (float& median : medians) median = math::abs(median) > math::abs(slope) ? median : 0;
  const auto add_block = [&](int64_t begin, int64_t end, ExactSum* sums) {
    for (int64_t row = begin; row < end; ++row) {
      const int64_t group = groups.of(row);
      const double residual = static_cast<double>(residuals[row]) - medians[group];
      const double weight = targets.weight(row) * PseudoHuberLoss{slope}.damping(residual);
      sums[2 * group].add(weight * residual);
      sums[2 * group + 1].add(weight);
    }
  };
  const auto sums = sum_blocks(targets.rows, block_rows, 2 * groups.count, context, add_block);
  for (int64_t group = 0; group < groups.count; ++group) {
    const double weight = sums[2 * group + 1].value();
    if (weight > 0) medians[group] += static_cast<float>(sums[2 * group].value() / weight);
  }
}

}  // namespace

std::vector<float> RobustFit::steps(const Targets& targets, Planes<const float> margins,
                                    int32_t output, const RowGroups& groups,
                                    const Context& context) const {
  const float* labels = targets.label_planes()[alphas_.empty() ? output : 0];
  const float* own_margins = margins[output];
  Buffer<float> storage(targets.rows);
  const Span<float> residuals(storage.data(), targets.rows);
  context.executor.run_blocks(
      targets.rows, 4 * block_rows, [&](int64_t begin, int64_t end, int32_t) {
        for (int64_t row = begin; row < end; ++row) {
          residuals[row] = math::clamp(labels[row] - own_margins[row], -FLT_MAX, FLT_MAX);
        }
      });

  const float alpha = alphas_.empty() ? 0.5F : alphas_[output];
  std::vector<float> steps = group_quantiles(residuals, groups, alpha, targets, context);
  if (slope_ != 0) step_to_huber_minimum(residuals, groups, slope_, targets, context, steps);
  return steps;
}

}  // namespace kindling
