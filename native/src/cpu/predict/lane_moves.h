// Moves floats between the lanes of a mask, of 16, and consecutive places.
//
//   compress(mask, lanes, places)         copies those lanes to the places
//   expand(mask, places, others, lanes)   fills those lanes from the places, and the rest from
//   others
//
// Each may touch 16 places, whatever the mask. The bits of a NaN are kept.
#pragma once

#include <cstdint>
#include <cstring>

#include "common/instruction_set.h"

#if defined(KINDLING_X86)
#include <immintrin.h>
#endif

namespace kindling {

template <InstructionSet Set>
struct LaneMoves {
  static void compress(uint32_t mask, const float* lanes, float* places) {
    for (int32_t lane = 0; lane < 16; ++lane) {
      std::memcpy(places, lanes + lane, sizeof(float));
      places += (mask >> lane) & 1;
    }
  }

  static void expand(uint32_t mask, const float* places, const float* others, float* lanes) {
    for (int32_t lane = 0; lane < 16; ++lane) {
      const uint32_t taken = (mask >> lane) & 1;
      const float* const sources[] = {others + lane, places};
      std::memcpy(lanes + lane, sources[taken], sizeof(float));
      places += taken;
    }
  }
};

#if defined(KINDLING_X86)
template <>
struct LaneMoves<InstructionSet::avx512> {
  // Compressing straight to memory is many times slower on AMD.
  KINDLING_AVX512 static void compress(uint32_t mask, const float* lanes, float* places) {
    _mm512_storeu_ps(
        places, _mm512_maskz_compress_ps(static_cast<__mmask16>(mask), _mm512_loadu_ps(lanes)));
  }

  KINDLING_AVX512 static void expand(uint32_t mask, const float* places, const float* others,
                                     float* lanes) {
    _mm512_storeu_ps(lanes,
                     _mm512_mask_expand_ps(_mm512_loadu_ps(others), static_cast<__mmask16>(mask),
                                           _mm512_loadu_ps(places)));
  }
};

// For each mask of eight lanes, where each result comes from. Expanding has -1 for any other lane.
struct LaneOrders {
  constexpr LaneOrders() {
    for (int32_t mask = 0; mask < 256; ++mask) {
      int8_t place = 0;
      for (int8_t lane = 0; lane < 8; ++lane) {
        expanding[mask][lane] = -1;
        if (((mask >> lane) & 1) == 0) continue;
        compressing[mask][place] = lane;
        expanding[mask][lane] = place++;
      }
    }
  }

  int8_t compressing[256][8] = {};
  int8_t expanding[256][8] = {};
};

template <>
struct LaneMoves<InstructionSet::avx2> {
  KINDLING_AVX2 static void compress(uint32_t mask, const float* lanes, float* places) {
    for (int32_t half = 0; half < 2; ++half, lanes += 8, mask /= 256) {
      const __m256i order = widen(orders.compressing[mask % 256]);
      _mm256_storeu_ps(places, _mm256_permutevar8x32_ps(_mm256_loadu_ps(lanes), order));
      places += _mm_popcnt_u32(mask % 256);
    }
  }

  KINDLING_AVX2 static void expand(uint32_t mask, const float* places, const float* others,
                                   float* lanes) {
    for (int32_t half = 0; half < 2; ++half, others += 8, lanes += 8, mask /= 256) {
      const __m256i order = widen(orders.expanding[mask % 256]);
      const __m256 spread = _mm256_permutevar8x32_ps(_mm256_loadu_ps(places), order);
      _mm256_storeu_ps(
          lanes, _mm256_blendv_ps(spread, _mm256_loadu_ps(others), _mm256_castsi256_ps(order)));
      places += _mm_popcnt_u32(mask % 256);
    }
  }

 private:
  static constexpr LaneOrders orders{};

  KINDLING_AVX2 static __m256i widen(const int8_t* bytes) {
    return _mm256_cvtepi8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(bytes)));
  }
};
#endif

}  // namespace kindling
