#pragma once

#include "common/instruction_set.h"
#include "common/span.h"

namespace kindling {

// Adds one to counts[the exponent field] of each value, as ExponentHistogram has them, and
// returns the highest.
int32_t count_exponents(Span<const float> values, InstructionSet set, int64_t* counts);

}  // namespace kindling
