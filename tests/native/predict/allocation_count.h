#pragma once

#include <cstdint>

namespace kindling::testing {

// How often this thread has called operator new, which starting a thread does too.
int64_t allocation_count();

}  // namespace kindling::testing
