// Binning with AVX-512, whose registers hold all of a feature's cuts. Cuts::code is its twin.
#pragma once

#include <vector>

#include "common/instruction_set.h"
#include "common/span.h"

namespace kindling {

// Appends the binary search tree of 1 to 256 cuts.
void append_search_tree(Span<const float> cuts, std::vector<float>& trees);

#if defined(KINDLING_X86)
// `tree` was made from `bins` cuts.
void search_in_registers(const float* tree, int64_t bins, uint32_t missing_code,
                         const float* values, int64_t count, uint32_t* codes);
#endif

}  // namespace kindling
