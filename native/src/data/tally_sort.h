#pragma once

#include <cstdint>

#include "common/span.h"

namespace kindling {

// Sorts many sort keys of which few are distinct, by counting each. Counts, codes and prices are
// such. Otherwise it changes nothing and gives false, mostly after the first few thousand keys.
bool tally_sort(Span<uint32_t> keys);

}  // namespace kindling
