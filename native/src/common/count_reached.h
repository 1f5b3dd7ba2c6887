// One step of a 16-way search, which binning and prediction share.
#pragma once

#include <cstdint>

#include "common/instruction_set.h"

#if defined(KINDLING_X86)
#include <immintrin.h>
#elif defined(KINDLING_ARM64)
#include <arm_neon.h>
#endif

namespace kindling {

// How many of 16 thresholds a value has reached. NaN reaches none, and none reaches NaN.
#if defined(KINDLING_X86)
KINDLING_AVX2 inline uint32_t count_reached(const float* thresholds, float value) {
  const __m256 copies = _mm256_set1_ps(value);
  const __m256 low = _mm256_cmp_ps(copies, _mm256_loadu_ps(thresholds), _CMP_GE_OQ);
  const __m256 high = _mm256_cmp_ps(copies, _mm256_loadu_ps(thresholds + 8), _CMP_GE_OQ);
  const __m256i both = _mm256_packs_epi32(_mm256_castps_si256(low), _mm256_castps_si256(high));
  return static_cast<uint32_t>(_mm_popcnt_u32(_mm256_movemask_epi8(both))) / 2;
}
#elif defined(KINDLING_ARM64)
inline uint32_t count_reached(const float* thresholds, float value) {
  const float32x4_t copies = vdupq_n_f32(value);
  const auto reached = [&](int32_t first) {
    return vcgeq_f32(copies, vld1q_f32(thresholds + first));
  };
  // A comparison that holds gives -1.
  return 0U - vaddvq_u32(vaddq_u32(vaddq_u32(reached(0), reached(4)),  //
                                   vaddq_u32(reached(8), reached(12))));
}
#endif

}  // namespace kindling
