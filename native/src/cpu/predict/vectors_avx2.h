// vectors.h for AVX2. The comments here say what vectors_neon.h does too.
#pragma once

#include <immintrin.h>

#include <cstdint>

#include "common/instruction_set.h"

namespace kindling::vectors {

using Vector = __m256i;

KINDLING_AVX2 inline Vector each(int32_t byte) { return _mm256_set1_epi8(static_cast<char>(byte)); }

KINDLING_AVX2 inline Vector each_eight(uint64_t bytes) {
  return _mm256_set1_epi64x(static_cast<int64_t>(bytes));
}

KINDLING_AVX2 inline Vector load_aligned(const uint8_t* bytes) {
  return _mm256_load_si256(reinterpret_cast<const Vector*>(bytes));
}

// Sixteen bytes in both halves, since a shuffle stays within a half.
KINDLING_AVX2 inline Vector load_table(const uint8_t* bytes) {
  return _mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes)));
}

KINDLING_AVX2 inline void store(uint8_t* bytes, Vector values) {
  _mm256_storeu_si256(reinterpret_cast<Vector*>(bytes), values);
}

KINDLING_AVX2 inline Vector and_bits(Vector a, Vector b) { return _mm256_and_si256(a, b); }
KINDLING_AVX2 inline Vector or_bits(Vector a, Vector b) { return _mm256_or_si256(a, b); }
KINDLING_AVX2 inline Vector subtract(Vector a, Vector b) { return _mm256_sub_epi8(a, b); }
KINDLING_AVX2 inline Vector equal(Vector a, Vector b) { return _mm256_cmpeq_epi8(a, b); }
KINDLING_AVX2 inline Vector greater_signed(Vector a, Vector b) { return _mm256_cmpgt_epi8(a, b); }

// table[index % 16], or zero where the index has its top bit set.
KINDLING_AVX2 inline Vector shuffle(Vector table, Vector index) {
  return _mm256_shuffle_epi8(table, index);
}

// `if_set` where the mask has its top bit set.
KINDLING_AVX2 inline Vector blend(Vector if_clear, Vector if_set, Vector mask) {
  return _mm256_blendv_epi8(if_clear, if_set, mask);
}

// For each of 32 aligned values: zero for NaN, or else -1 less the thresholds that it has reached.
// Thresholds are read four at a time, into their padding, so that fewer of these short loops end
// unexpectedly.
KINDLING_AVX2 inline Vector scan_negated(const float* thresholds, int32_t count,
                                         const float* values) {
  constexpr int32_t parts = 4;
  __m256 rows[parts];
  __m256i sums[parts];  // of comparisons, each of which gives -1 if it holds
  for (int64_t part = 0; part < parts; ++part) {
    rows[part] = _mm256_load_ps(values + 8 * part);
    sums[part] = _mm256_castps_si256(_mm256_cmp_ps(rows[part], rows[part], _CMP_ORD_Q));
  }
  for (const float* four = thresholds; four < thresholds + count; four += 4) {
    for (int32_t index = 0; index < 4; ++index) {
      const __m256 threshold = _mm256_set1_ps(four[index]);
      for (int32_t part = 0; part < parts; ++part) {
        const __m256 reached = _mm256_cmp_ps(rows[part], threshold, _CMP_GE_OQ);
        sums[part] = _mm256_add_epi32(sums[part], _mm256_castps_si256(reached));
      }
    }
  }
  // Packing interleaves the halves of the registers, and the permutation undoes that.
  const __m256i packed = _mm256_packs_epi16(_mm256_packs_epi32(sums[0], sums[1]),
                                            _mm256_packs_epi32(sums[2], sums[3]));
  return _mm256_permutevar8x32_epi32(packed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
}

// columns[column][row] = values[row * width + column], for 32 rows of 4 aligned columns.
KINDLING_AVX2 inline void transpose(const float* values, int64_t width, float (*columns)[32]) {
  for (int64_t first = 0; first < 32; first += 8) {
    __m256 rows[4];
    for (int64_t row = 0; row < 4; ++row) {
      rows[row] = _mm256_loadu2_m128(values + (first + row + 4) * width,  //
                                     values + (first + row) * width);
    }
    const __m256 low[] = {_mm256_unpacklo_ps(rows[0], rows[1]),
                          _mm256_unpacklo_ps(rows[2], rows[3])};
    const __m256 high[] = {_mm256_unpackhi_ps(rows[0], rows[1]),
                           _mm256_unpackhi_ps(rows[2], rows[3])};
    _mm256_store_ps(&columns[0][first], _mm256_shuffle_ps(low[0], low[1], 0x44));
    _mm256_store_ps(&columns[1][first], _mm256_shuffle_ps(low[0], low[1], 0xEE));
    _mm256_store_ps(&columns[2][first], _mm256_shuffle_ps(high[0], high[1], 0x44));
    _mm256_store_ps(&columns[3][first], _mm256_shuffle_ps(high[0], high[1], 0xEE));
  }
}

// sums[row] += values[places[row]], for 8 rows.
KINDLING_AVX2 inline void add_gathered(const uint8_t* places, const float* values, float* sums) {
  const __m256i index =
      _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(places)));
  const __m256 found = _mm256_i32gather_ps(values, index, sizeof(float));
  _mm256_storeu_ps(sums, _mm256_add_ps(_mm256_loadu_ps(sums), found));
}

// The rest is for AVX2 alone.

KINDLING_AVX2 inline Vector xor_bits(Vector a, Vector b) { return _mm256_xor_si256(a, b); }

// tables[b] is byte b of 16 floats, as a shuffle takes a table.
KINDLING_AVX2 inline void split_bytes(const float* values, Vector* tables) {
  const Vector by_byte = _mm256_broadcastsi128_si256(
      _mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15));
  Vector fours[4];
  for (int64_t part = 0; part < 4; ++part) {
    fours[part] = shuffle(load_table(reinterpret_cast<const uint8_t*>(values + 4 * part)), by_byte);
  }
  const Vector low[] = {_mm256_unpacklo_epi32(fours[0], fours[1]),
                        _mm256_unpacklo_epi32(fours[2], fours[3])};
  const Vector high[] = {_mm256_unpackhi_epi32(fours[0], fours[1]),
                         _mm256_unpackhi_epi32(fours[2], fours[3])};
  tables[0] = _mm256_unpacklo_epi64(low[0], low[1]);
  tables[1] = _mm256_unpackhi_epi64(low[0], low[1]);
  tables[2] = _mm256_unpacklo_epi64(high[0], high[1]);
  tables[3] = _mm256_unpackhi_epi64(high[0], high[1]);
}

// Joining stays within the halves of a register, so each half gets every other four rows.
KINDLING_AVX2 inline Vector order_for_joining(Vector rows) {
  return _mm256_permutevar8x32_epi32(rows, _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7));
}

// sums[row] += the float whose byte b is in bytes[b], for 32 rows in that order.
KINDLING_AVX2 inline void add_joined(const Vector* bytes, float* sums) {
  const Vector low[] = {_mm256_unpacklo_epi8(bytes[0], bytes[1]),
                        _mm256_unpacklo_epi8(bytes[2], bytes[3])};
  const Vector high[] = {_mm256_unpackhi_epi8(bytes[0], bytes[1]),
                         _mm256_unpackhi_epi8(bytes[2], bytes[3])};
  const Vector floats[] = {
      _mm256_unpacklo_epi16(low[0], low[1]), _mm256_unpackhi_epi16(low[0], low[1]),
      _mm256_unpacklo_epi16(high[0], high[1]), _mm256_unpackhi_epi16(high[0], high[1])};
  for (int32_t part = 0; part < 4; ++part, sums += 8) {
    _mm256_storeu_ps(sums, _mm256_add_ps(_mm256_loadu_ps(sums), _mm256_castsi256_ps(floats[part])));
  }
}

}  // namespace kindling::vectors
