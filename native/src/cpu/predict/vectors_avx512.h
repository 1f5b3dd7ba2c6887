// The steps that the AVX-512 kernels of prediction are made of. Skylake has them all.
#pragma once

#include "common/instruction_set.h"

#if defined(KINDLING_X86)
#include <immintrin.h>

#include <cstdint>

namespace kindling::avx512 {

constexpr __mmask16 all_lanes = 0xFFFF;

// table[index % 2^Bits], or with fewer than four bits table[index % 16]. One permutation reaches 32
// entries, and the higher bits choose among several. Up to 256 entries that beats a gather.
template <int32_t Bits>
KINDLING_AVX512 inline __m512 look_up(const float* table, __m512i index) {
  if constexpr (Bits <= 4) {
    return _mm512_maskz_permutexvar_ps(all_lanes, index, _mm512_loadu_ps(table));
  } else if constexpr (Bits == 5) {
    return _mm512_permutex2var_ps(_mm512_loadu_ps(table), index, _mm512_loadu_ps(table + 16));
  } else {
    constexpr int32_t half = 1 << (Bits - 1);
    return _mm512_mask_blend_ps(_mm512_test_epi32_mask(index, _mm512_set1_epi32(half)),
                                look_up<Bits - 1>(table, index),
                                look_up<Bits - 1>(table + half, index));
  }
}

// Four vectors of numbers below 256, as bytes. Packing interleaves the quarters of the registers,
// and the permutation undoes that.
KINDLING_AVX512 inline __m512i narrow(const __m512i* numbers) {
  const __m512i packed = _mm512_packus_epi16(_mm512_packus_epi32(numbers[0], numbers[1]),
                                             _mm512_packus_epi32(numbers[2], numbers[3]));
  return _mm512_maskz_permutexvar_epi32(
      all_lanes, _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15), packed);
}

// Four floats from each of four places that are `stride` apart.
KINDLING_AVX512 inline __m512 load_quarters(const float* values, int64_t stride) {
  __m512 all = _mm512_maskz_broadcast_f32x4(all_lanes, _mm_loadu_ps(values));
  all = _mm512_insertf32x4(all, _mm_loadu_ps(values + stride), 1);
  all = _mm512_insertf32x4(all, _mm_loadu_ps(values + 2 * stride), 2);
  return _mm512_insertf32x4(all, _mm_loadu_ps(values + 3 * stride), 3);
}

// columns[column][row] = values[row * width + column], for 64 rows of 4 aligned columns.
KINDLING_AVX512 inline void transpose(const float* values, int64_t width, float (*columns)[64]) {
  for (int64_t first = 0; first < 64; first += 16) {
    __m512 rows[4];
    for (int64_t row = 0; row < 4; ++row) {
      rows[row] = load_quarters(values + (first + row) * width, 4 * width);
    }
    const __m512 low[] = {_mm512_shuffle_ps(rows[0], rows[1], 0x44),
                          _mm512_shuffle_ps(rows[2], rows[3], 0x44)};
    const __m512 high[] = {_mm512_shuffle_ps(rows[0], rows[1], 0xEE),
                           _mm512_shuffle_ps(rows[2], rows[3], 0xEE)};
    _mm512_store_ps(&columns[0][first], _mm512_shuffle_ps(low[0], low[1], 0x88));
    _mm512_store_ps(&columns[1][first], _mm512_shuffle_ps(low[0], low[1], 0xDD));
    _mm512_store_ps(&columns[2][first], _mm512_shuffle_ps(high[0], high[1], 0x88));
    _mm512_store_ps(&columns[3][first], _mm512_shuffle_ps(high[0], high[1], 0xDD));
  }
}

}  // namespace kindling::avx512
#endif
