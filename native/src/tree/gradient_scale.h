#pragma once

#include "math/fixed_point.h"

namespace kindling {

// Chooses one tree's scale from all workers' counts. Fails if a gradient is not finite.
//
// Narrow integers halve the cost of histograms, but they resolve only 2^-19 of the largest value.
// They are used when that leaves nearly every row a few bits, and there are enough rows for speed
// to matter. Otherwise the scale is the finest at which no sum can overflow.
GradientScale choose_gradient_scale(const ExponentHistogram& exponents);

}  // namespace kindling
