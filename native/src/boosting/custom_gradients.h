#pragma once

#include <functional>

#include "tree/backend.h"

namespace kindling {

// Row-major, as KindlingGradientFunction.
using GradientFunction =
    std::function<void(Span<const float> margins, float* gradients, float* hessians)>;

// Gives the function the backend's margins, and the backend its gradients, once they are checked.
void ask_for_gradients(const GradientFunction& function, const Targets& targets, Backend& backend);

}  // namespace kindling
