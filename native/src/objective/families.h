#pragma once

#include "objective/objective.h"

// What make_objective chooses from. Each expects one of its own kinds and at least one output.
namespace kindling {

std::unique_ptr<const Objective> make_elementwise(const KindlingObjective& parameters);
std::unique_ptr<const Objective> make_multiclass(const KindlingObjective& parameters);
std::unique_ptr<const Objective> make_quantile(const KindlingObjective& parameters);
std::unique_ptr<const Objective> make_expectile(const KindlingObjective& parameters);
std::unique_ptr<const Objective> make_ranking(const KindlingObjective& parameters);
std::unique_ptr<const Objective> make_failure_time(const KindlingObjective& parameters);
std::unique_ptr<const Objective> make_cox();

}  // namespace kindling
