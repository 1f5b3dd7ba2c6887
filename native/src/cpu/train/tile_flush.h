#pragma once

#include "data/binned_matrix.h"
#include "math/fixed_point.h"

namespace kindling {

// A histogram's first rows replace whatever its memory held, which saves a pass to clear it.
enum class Write { replace, add };

// Move sums to a histogram's, and zero them.
void move_sums(int64_t* packed, int32_t count, Write write, InstructionSet set, GradientSum* sums);
void move_sums(GradientSum* pairs, int32_t count, Write write, InstructionSet set,
               GradientSum* sums);

// Moves a tile's sums over a bundle's codes to the bins of its features, and zeroes them.
template <typename Sum>
void flush_column(Sum* sums, const Bundle& bundle, const BinnedMatrix& matrix, Write write,
                  InstructionSet set, GradientSum* histogram);

}  // namespace kindling
