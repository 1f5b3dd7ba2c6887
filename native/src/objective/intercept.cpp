#include "objective/intercept.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <utility>

#include "common/buffer.h"
#include "objective/robust_fit.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

// Limited steps may have far to go. The others all but arrive at once.
constexpr int32_t most_limited_steps = 200;
constexpr int32_t most_free_steps = 20;
constexpr float step_tolerance = 1e-6F;

// -G / H for each output, as if all rows were one leaf.
std::vector<float> newton_steps(const Objective& objective, Planes<const float> margins,
                                const Targets& targets, const Context& context) {
  const int32_t outputs = margins.count;
  std::vector<float> storage(2 * margins.size());
  const Planes<float> gradients{storage.data(), targets.rows, outputs};
  const Planes<float> hessians{storage.data() + margins.size(), targets.rows, outputs};
  objective.compute_gradients({targets, margins, gradients, hessians, RandomKey(), 0}, context);

  const auto add_block = [&](int64_t begin, int64_t end, ExactSum* sums) {
    for (int32_t output = 0; output < outputs; ++output) {
      const InstructionSet set = context.instruction_set;
      add_floats(sums[output], {gradients[output] + begin, end - begin}, set);
      add_floats(sums[outputs + output], {hessians[output] + begin, end - begin}, set);
    }
  };
  const auto sums = sum_blocks(targets.rows, block_rows, 2 * outputs, context, add_block);
  std::vector<float> steps(outputs);
  for (int32_t output = 0; output < outputs; ++output) {
    const double hessian = sums[outputs + output].value();
    const double step = hessian > 0 ? -sums[output].value() / hessian : 0;
    steps[output] =
        std::isnan(step) ? 0 : static_cast<float>(std::clamp<double>(step, -FLT_MAX, FLT_MAX));
  }
  return steps;
}

std::vector<float> steps_of_all_rows(const Objective& objective, Planes<const float> margins,
                                     const Targets& targets, const Context& context) {
  const RobustFit* robust = objective.robust_fit();
  if (robust == nullptr) return newton_steps(objective, margins, targets, context);
  Buffer<float> storage(margins.size());
  const Planes<float> residuals{storage.data(), margins.rows, margins.count};
  find_residuals(targets, margins, residuals, context.executor);
  const double weight = total_weight(targets, context);
  std::vector<float> steps(margins.count);
  for (int32_t output = 0; output < margins.count; ++output) {
    const auto reduce = [&](const ResidualPass& pass, GroupedResiduals::Keys keys) {
      return reduce_residuals(pass, keys, residuals[output], {}, targets, context.executor);
    };
    steps[output] = robust->steps({1, weight, reduce, context.communicator}, output)[0];
  }
  return steps;
}

// Moves constant margins by the steps that find_steps takes from them.
template <typename FindSteps>
std::vector<float> move_constants(const FindSteps& find_steps, const Objective& objective,
                                  std::vector<float> start, const Targets& targets,
                                  const Context& context) {
  const std::vector<float> margins = constant_planes(start, targets.rows);
  const std::vector<float> steps = find_steps(
      objective, {margins.data(), targets.rows, objective.output_count()}, targets, context);
  for (size_t output = 0; output < start.size(); ++output) start[output] += steps[output];
  return start;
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
  return move_constants(newton_steps, objective, std::move(start), targets, context);
}

std::vector<float> fit_intercepts(const Objective& objective, Planes<const float> margins,
                                  const Targets& targets, const Context& context) {
  std::vector<float> intercepts(margins.count);
  if (objective.row_loss() == nullptr) return intercepts;

  std::vector<float> storage(margins.data, margins.data + margins.size());
  const Planes<float> moved{storage.data(), margins.rows, margins.count};
  const float limit = objective.step_limit();
  const bool is_limited = std::isfinite(limit);
  const int32_t most_steps = is_limited ? most_limited_steps : most_free_steps;
  bool is_moving = true;
  for (int32_t count = 0; is_moving && count < most_steps; ++count) {
    const std::vector<float> steps = steps_of_all_rows(objective, moved, targets, context);
    is_moving = false;
    for (int32_t output = 0; output < margins.count; ++output) {
      const float step = std::clamp(steps[output], -limit, limit);
      const float intercept = intercepts[output] += step;
      is_moving |= std::abs(step) > step_tolerance * (std::abs(intercept) + (is_limited ? 1 : 0));
      std::transform(margins[output], margins[output] + margins.rows, moved[output],
                     [=](float margin) { return margin + intercept; });
    }
  }
  return intercepts;
}

std::vector<float> fit_constants(const Objective& objective, std::vector<float> start,
                                 const Targets& targets, const Context& context) {
  return move_constants(fit_intercepts, objective, std::move(start), targets, context);
}

}  // namespace kindling
