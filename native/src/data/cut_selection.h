#pragma once

#include <vector>

#include "common/span.h"

namespace kindling {

// Both take distinct sort keys, ascending.

// A bin from each key up to the next. The last reaches past `maximum`.
std::vector<float> cut_between_values(Span<const uint32_t> starts, uint32_t maximum);

// A bin for each category code.
std::vector<float> list_categories(Span<const uint32_t> distinct);

}  // namespace kindling
