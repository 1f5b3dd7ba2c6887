// vectors.h for NEON. vectors_avx2.h says what each function does.
#pragma once

#include <arm_neon.h>

#include <cstdint>

namespace kindling::vectors {

// NEON has twice as many registers as AVX2, of half the size, so pairs of them fit the same loops.
struct Vector {
  uint8x16_t low;
  uint8x16_t high;
};

inline Vector twice(uint8x16_t half) { return {half, half}; }

inline Vector each(int32_t byte) { return twice(vdupq_n_u8(static_cast<uint8_t>(byte))); }
inline Vector each_eight(uint64_t bytes) { return twice(vreinterpretq_u8_u64(vdupq_n_u64(bytes))); }
inline Vector load_aligned(const uint8_t* bytes) { return {vld1q_u8(bytes), vld1q_u8(bytes + 16)}; }
inline Vector load_table(const uint8_t* bytes) { return twice(vld1q_u8(bytes)); }

inline void store(uint8_t* bytes, Vector values) {
  vst1q_u8(bytes, values.low);
  vst1q_u8(bytes + 16, values.high);
}

inline Vector and_bits(Vector a, Vector b) {
  return {vandq_u8(a.low, b.low), vandq_u8(a.high, b.high)};
}

inline Vector or_bits(Vector a, Vector b) {
  return {vorrq_u8(a.low, b.low), vorrq_u8(a.high, b.high)};
}

inline Vector subtract(Vector a, Vector b) {
  return {vsubq_u8(a.low, b.low), vsubq_u8(a.high, b.high)};
}

inline Vector equal(Vector a, Vector b) {
  return {vceqq_u8(a.low, b.low), vceqq_u8(a.high, b.high)};
}

inline Vector greater_signed(Vector a, Vector b) {
  return {vcgtq_s8(vreinterpretq_s8_u8(a.low), vreinterpretq_s8_u8(b.low)),
          vcgtq_s8(vreinterpretq_s8_u8(a.high), vreinterpretq_s8_u8(b.high))};
}

// A table look-up gives zero for every index past 15, so bits 4 to 6 are cleared first.
inline Vector shuffle(Vector table, Vector index) {
  const Vector place = and_bits(index, each(0x8F));
  return {vqtbl1q_u8(table.low, place.low), vqtbl1q_u8(table.high, place.high)};
}

// A select reads every bit of its mask, so the top one is spread first.
inline Vector blend(Vector if_clear, Vector if_set, Vector mask) {
  const Vector spread = greater_signed(each(0), mask);
  return {vbslq_u8(spread.low, if_set.low, if_clear.low),
          vbslq_u8(spread.high, if_set.high, if_clear.high)};
}

// The low byte of each of 16 numbers.
inline uint8x16_t narrow(const uint32x4_t* numbers) {
  const uint16x8_t low = vmovn_high_u32(vmovn_u32(numbers[0]), numbers[1]);
  const uint16x8_t high = vmovn_high_u32(vmovn_u32(numbers[2]), numbers[3]);
  return vmovn_high_u16(vmovn_u16(low), high);
}

inline Vector scan_negated(const float* thresholds, int32_t count, const float* values) {
  constexpr int32_t parts = 8;
  float32x4_t rows[parts];
  uint32x4_t sums[parts];
  for (int64_t part = 0; part < parts; ++part) {
    rows[part] = vld1q_f32(values + 4 * part);
    sums[part] = vceqq_f32(rows[part], rows[part]);
  }
  for (const float* next = thresholds; next < thresholds + count; ++next) {
    const float32x4_t threshold = vld1q_dup_f32(next);
    for (int32_t part = 0; part < parts; ++part) {
      sums[part] = vaddq_u32(sums[part], vcgeq_f32(rows[part], threshold));
    }
  }
  return {narrow(sums), narrow(sums + 4)};
}

inline void transpose(const float* values, int64_t width, float (*columns)[32]) {
  for (int64_t first = 0; first < 32; first += 4, values += 4 * width) {
    const float32x4x2_t even = vzipq_f32(vld1q_f32(values), vld1q_f32(values + 2 * width));
    const float32x4x2_t odd = vzipq_f32(vld1q_f32(values + width), vld1q_f32(values + 3 * width));
    for (int64_t pair = 0; pair < 2; ++pair) {
      vst1q_f32(&columns[2 * pair][first], vzip1q_f32(even.val[pair], odd.val[pair]));
      vst1q_f32(&columns[2 * pair + 1][first], vzip2q_f32(even.val[pair], odd.val[pair]));
    }
  }
}

// There is no gather, so the lanes are loaded one by one.
inline void add_gathered(const uint8_t* places, const float* values, float* sums) {
  for (int32_t half = 0; half < 2; ++half, places += 4, sums += 4) {
    float32x4_t found = vld1q_dup_f32(values + places[0]);
    found = vld1q_lane_f32(values + places[1], found, 1);
    found = vld1q_lane_f32(values + places[2], found, 2);
    found = vld1q_lane_f32(values + places[3], found, 3);
    vst1q_f32(sums, vaddq_f32(vld1q_f32(sums), found));
  }
}

}  // namespace kindling::vectors
