#pragma once

#include <cstdint>

#include "common/buffer.h"
#include "common/span.h"

namespace kindling {

// Sorts the keys, and moves each one's payload with it unless `payloads` is null.
// `spare` grows as needed. To reuse it spares the page faults of new memory.
void radix_sort(Span<uint32_t> keys, uint32_t* payloads, Buffer<uint32_t>& spare);

}  // namespace kindling
