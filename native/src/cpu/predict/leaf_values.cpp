// Adds the values of the rows' leaves to their margins.
#include "cpu/predict/byte_kernels.h"

#if defined(KINDLING_INTRINSICS)
#include "cpu/predict/vectors.h"
#include "cpu/predict/vectors_avx512.h"

namespace kindling {
namespace {

// Each of these serves whole vectors of rows, and returns how many rows that was.

KINDLING_INTRINSICS int64_t add_by_gathering(const uint8_t* codes, const float* values,
                                             Span<float> margins) {
  int64_t row = 0;
  for (; row + 8 <= margins.size(); row += 8) {
    vectors::add_gathered(codes + row, values, &margins[row]);
  }
  return row;
}

#if defined(KINDLING_X86)
// A shuffle looks up 32 bytes in about the time that a gather takes for one float. It reaches only
// 16 entries, so the values are cut into chunks of 16, and each chunk into a table for each byte.
//
// A shuffle gives zero for a negative index. So chunk c is indexed by code - 16 c, and holds its
// entries xor those of chunk c - 1: the xor of all the chunks' answers is then the code's own
// entry.
template <int32_t Bits>
KINDLING_AVX2 KINDLING_FLATTEN int64_t add_by_shuffling(const uint8_t* codes, const float* values,
                                                        float* margins, int64_t rows) {
  using namespace vectors;
  constexpr int32_t chunk_count = 1 << (Bits - 4);
  Vector tables[chunk_count][4];
  for (int64_t chunk = 0; chunk < chunk_count; ++chunk)
    split_bytes(values + 16 * chunk, tables[chunk]);
  for (int32_t chunk = chunk_count - 1; chunk > 0; --chunk) {
    for (int32_t byte = 0; byte < 4; ++byte) {
      tables[chunk][byte] = xor_bits(tables[chunk][byte], tables[chunk - 1][byte]);
    }
  }
  int64_t row = 0;
  for (; row + 32 <= rows; row += 32) {
    Vector index = order_for_joining(load_aligned(codes + row));
    Vector bytes[4] = {};
    for (int32_t chunk = 0; chunk < chunk_count; ++chunk, index = subtract(index, each(16))) {
      for (int32_t byte = 0; byte < 4; ++byte) {
        bytes[byte] = xor_bits(bytes[byte], shuffle(tables[chunk][byte], index));
      }
    }
    add_joined(bytes, margins + row);
  }
  return row;
}

template <int32_t Bits>
KINDLING_AVX512 KINDLING_FLATTEN int64_t add_by_permuting(const uint8_t* codes,
                                                          const float* __restrict values,
                                                          float* __restrict margins, int64_t rows) {
  int64_t row = 0;
  for (; row + 16 <= rows; row += 16) {
    const __m512i index = _mm512_maskz_cvtepu8_epi32(
        avx512::all_lanes, _mm_load_si128(reinterpret_cast<const __m128i*>(codes + row)));
    _mm512_storeu_ps(margins + row, _mm512_add_ps(_mm512_loadu_ps(margins + row),
                                                  avx512::look_up<Bits>(values, index)));
  }
  return row;
}
#endif

int64_t add_whole_vectors(const uint8_t* codes, [[maybe_unused]] int32_t bits, const float* values,
                          Span<float> margins, [[maybe_unused]] InstructionSet set) {
#if defined(KINDLING_X86)
  if (set == InstructionSet::avx512) {
    const auto add = bits <= 5   ? add_by_permuting<5>
                     : bits == 6 ? add_by_permuting<6>
                     : bits == 7 ? add_by_permuting<7>
                                 : add_by_permuting<8>;
    return add(codes, values, margins.data(), margins.size());
  }
  if (bits < 8) {
    const auto add = bits <= 4   ? add_by_shuffling<4>
                     : bits == 5 ? add_by_shuffling<5>
                     : bits == 6 ? add_by_shuffling<6>
                                 : add_by_shuffling<7>;
    return add(codes, values, margins.data(), margins.size());
  }
#endif
  return add_by_gathering(codes, values, margins);
}

}  // namespace

void add_leaf_values(const uint8_t* codes, int32_t bits, const float* values, Span<float> margins,
                     InstructionSet set) {
  int64_t row = add_whole_vectors(codes, bits, values, margins, set);
  for (; row < margins.size(); ++row) margins[row] += values[codes[row]];
}

}  // namespace kindling
#endif
