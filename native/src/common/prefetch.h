#pragma once

#include "common/instruction_set.h"

#if defined(KINDLING_X86) && !defined(__GNUC__)
#include <xmmintrin.h>
#endif

namespace kindling {

inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__)
  __builtin_prefetch(address);
#elif defined(KINDLING_X86)
  _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T0);
#endif
}

}  // namespace kindling
