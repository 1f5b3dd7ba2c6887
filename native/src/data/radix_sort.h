#pragma once

#include <cstdint>

#include "common/span.h"

namespace kindling {

// Sorts the keys, and moves each one's payload with it unless `payloads` is null.
void radix_sort(Span<uint32_t> keys, uint32_t* payloads);

}  // namespace kindling
