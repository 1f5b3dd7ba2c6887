#pragma once

#include <vector>

#include "objective/objective.h"

// Estimates of a constant model, over the rows of all workers.
namespace kindling {

// The weighted mean of each label plane, or zero if the rows weigh nothing.
std::vector<float> label_means(const Targets& targets, int32_t planes, const Context& context);

// The margins that one Newton step reaches from constant margins, one for each output.
std::vector<float> newton_step(const Objective& objective, std::vector<float> start,
                               const Targets& targets, const Context& context);

// Quantiles of the first label plane. They are interpolated if every weight is zero or one, and
// are otherwise the first label at which the cumulative weight reaches alpha of the total.
std::vector<float> label_quantiles(const Targets& targets, Span<const float> alphas,
                                   const Context& context);

}  // namespace kindling
