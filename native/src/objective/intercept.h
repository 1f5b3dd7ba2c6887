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

// For each output, the constant whose addition to the margins minimises the loss. It is zero for
// ranking and Cox, where only differences between margins matter.
std::vector<float> fit_intercepts(const Objective& objective, Planes<const float> margins,
                                  const Targets& targets, const Context& context);

// The same, where the rows have no margins of their own. The search begins at `start`.
std::vector<float> fit_constants(const Objective& objective, std::vector<float> start,
                                 const Targets& targets, const Context& context);

}  // namespace kindling
