#pragma once

#include "data/binned_matrix.h"
#include "tree/histogram_layout.h"

namespace kindling {

// A histogram's first rows replace whatever its memory held, which saves a pass to clear it.
enum class Write { replace, add };

// To flush is to write a tile's sums to a histogram, and to leave zeros for the next rows.
void flush_sums(int64_t* packed, int32_t count, Write write, InstructionSet set, GradientSum* sums);
void flush_sums(GradientSum* pairs, int32_t count, Write write, InstructionSet set,
                GradientSum* sums);

// Flushes the sums over a bundle's codes to the bins of its features.
template <typename Sum>
void flush_column(Sum* sums, const Bundle& bundle, const BinnedMatrix& matrix, Write write,
                  InstructionSet set, HistogramPart histogram);

}  // namespace kindling
