// The byte kernels are written once, on a vector of 32 bytes. Each instruction set supplies that
// vector, and the few steps on floats that have no common form.
#pragma once

#include "common/instruction_set.h"

#if defined(KINDLING_X86)
#include "cpu/predict/vectors_avx2.h"
#elif defined(KINDLING_ARM64)
#include "cpu/predict/vectors_neon.h"
#endif

namespace kindling::vectors {

// All ones where bit index % 8 of a byte is set. An index is below 128.
KINDLING_INTRINSICS inline Vector has_bit(Vector bytes, Vector index) {
  const Vector bit = shuffle(each_eight(0x8040201008040201), index);
  return equal(and_bits(bytes, bit), bit);
}

// Sets the top bit, which is all that a blend reads, where a code goes right.
KINDLING_INTRINSICS inline Vector goes_right(Vector code, Vector selector, Vector limit) {
  return or_bits(greater_signed(code, limit), and_bits(equal(code, each(0x80)), selector));
}

}  // namespace kindling::vectors
