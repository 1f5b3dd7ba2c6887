#pragma once

#include <cstdint>

#include "common/buffer.h"
#include "common/instruction_set.h"
#include "common/span.h"

namespace kindling {

#if defined(KINDLING_X86)
// A quicksort for AVX-512, of which radix_sort is the portable twin. It splits the keys at most
// `depth` deep, and gives the twin what unlucky pivots leave, so that no order takes long.
void vector_sort(Span<uint32_t> keys, Buffer<uint32_t>& spare, int32_t depth = 40);
#endif

}  // namespace kindling
