#include "data/vector_sort.h"

#include <algorithm>
#include <array>

#include "data/radix_sort.h"

#if defined(KINDLING_X86)
#include <immintrin.h>

// MSVC warns of a pragma that it does not know.
#if defined(__GNUC__)
#define KINDLING_UNROLL_8 _Pragma("GCC unroll 8")
#else
#define KINDLING_UNROLL_8
#endif

namespace kindling {
namespace {

constexpr int32_t keys_in_vector = 16;
constexpr int32_t most_network_keys = 8 * keys_in_vector;
constexpr __mmask16 every_lane = 0xFFFF;

__mmask16 first_lanes(int64_t count) {
  return static_cast<__mmask16>((1U << std::clamp<int64_t>(count, 0, keys_in_vector)) - 1);
}

// Gives each lane the key of the lane whose number differs in these bits.
template <int32_t Bits>
KINDLING_AVX512 __m512i swap_lanes(__m512i keys) {
  if constexpr (Bits == 0) return keys;
  const __m512i lanes = _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  return _mm512_maskz_permutexvar_epi32(every_lane,
                                        _mm512_xor_si512(lanes, _mm512_set1_epi32(Bits)), keys);
}

// The lanes that have the higher number of their pair.
constexpr __mmask16 upper_lanes(int32_t bits) {
  uint32_t lanes = 0;
  for (int32_t lane = 0; lane < keys_in_vector; ++lane) {
    lanes |= (lane > (lane ^ bits) ? 1U : 0U) << lane;
  }
  return static_cast<__mmask16>(lanes);
}

// Puts in order each pair of keys whose places differ in these bits.
template <int32_t Bits, int32_t Vectors>
KINDLING_AVX512 void order_pairs(__m512i* keys) {
  constexpr int32_t lane_bits = Bits % keys_in_vector;
  KINDLING_UNROLL_8
  for (int32_t own = 0; own < Vectors; ++own) {
    const int32_t other = own ^ (Bits / keys_in_vector);
    if (other < own) continue;
    const __m512i partners = swap_lanes<lane_bits>(keys[other]);
    const __m512i lower = _mm512_maskz_min_epu32(every_lane, keys[own], partners);
    if (other == own) {
      constexpr __mmask16 upper = upper_lanes(lane_bits);
      keys[own] = _mm512_mask_max_epu32(lower, upper, keys[own], partners);
    } else {
      keys[other] = swap_lanes<lane_bits>(_mm512_maskz_max_epu32(every_lane, keys[own], partners));
      keys[own] = lower;
    }
  }
}

template <int32_t Distance, int32_t Vectors>
KINDLING_AVX512 void order_ever_closer_pairs(__m512i* keys) {
  if constexpr (Distance > 0) {
    order_pairs<Distance, Vectors>(keys);
    order_ever_closer_pairs<Distance / 2, Vectors>(keys);
  }
}

// Batcher's bitonic network. Two sorted halves merge by pairing each key with its mirror image.
template <int32_t Length, int32_t Vectors>
KINDLING_AVX512 void sort_runs_of(__m512i* keys) {
  if constexpr (Length > 1) {
    sort_runs_of<Length / 2, Vectors>(keys);
    order_pairs<Length - 1, Vectors>(keys);
    order_ever_closer_pairs<Length / 4, Vectors>(keys);
  }
}

template <int32_t Vectors>
KINDLING_AVX512 KINDLING_FLATTEN void sort_by_network(uint32_t* keys, int64_t count) {
  if constexpr (Vectors > 1) {
    if (count <= Vectors / 2 * keys_in_vector) return sort_by_network<Vectors / 2>(keys, count);
  }
  const __m512i above_all = _mm512_set1_epi32(-1);
  __m512i vectors[Vectors];  // NOLINT(modernize-avoid-c-arrays): std::array drops the attributes
  KINDLING_UNROLL_8
  for (int64_t index = 0; index < Vectors; ++index) {
    const int64_t first = std::min(count, index * keys_in_vector);
    vectors[index] = _mm512_mask_loadu_epi32(above_all, first_lanes(count - first), keys + first);
  }
  sort_runs_of<Vectors * keys_in_vector, Vectors>(vectors);
  KINDLING_UNROLL_8
  for (int64_t index = 0; index < Vectors; ++index) {
    const int64_t first = std::min(count, index * keys_in_vector);
    _mm512_mask_storeu_epi32(keys + first, first_lanes(count - first), vectors[index]);
  }
}

// The median of a sample.
KINDLING_AVX512 uint32_t choose_pivot(const uint32_t* keys, int64_t count) {
  std::array<uint32_t, keys_in_vector> sample;
  for (int64_t index = 0; index < keys_in_vector; ++index) {
    sample[index] = keys[count / keys_in_vector * index];
  }
  sort_by_network<1>(sample.data(), keys_in_vector);
  return sample[keys_in_vector / 2];
}

// Low keys go back where keys have already been read, and high ones to spare memory.
struct Sides {
  // Compressing in a register and storing it whole is quick on every processor, where a
  // compressing store is not. Neither side is ahead of the reading, so both have room.
  KINDLING_AVX512 void add(__m512i keys, __mmask16 lanes, __m512i limit) {
    const __mmask16 lows = _mm512_mask_cmple_epu32_mask(lanes, keys, limit);
    const auto highs = static_cast<__mmask16>(lanes ^ lows);
    _mm512_mask_storeu_epi32(low, lanes, _mm512_maskz_compress_epi32(lows, keys));
    _mm512_mask_storeu_epi32(high, lanes, _mm512_maskz_compress_epi32(highs, keys));
    const int64_t low_count = _mm_popcnt_u32(lows);
    low += low_count;
    high += _mm_popcnt_u32(lanes) - low_count;
  }

  uint32_t* low;
  uint32_t* high;
};

// Moves the keys up to `largest_low` before the others, and gives their count.
KINDLING_AVX512 int64_t split_keys(uint32_t* keys, int64_t count, uint32_t largest_low,
                                   uint32_t* spare) {
  const __m512i limit = _mm512_set1_epi32(static_cast<int32_t>(largest_low));
  Sides sides{keys, spare};
  int64_t done = 0;

  // A group is read before any of it is written, for the reason that read_ahead gives.
  constexpr int64_t group = 8;
  for (; done + group * keys_in_vector <= count; done += group * keys_in_vector) {
    __m512i vectors[group];  // NOLINT(modernize-avoid-c-arrays)
    KINDLING_UNROLL_8
    for (int64_t index = 0; index < group; ++index) {
      vectors[index] = _mm512_loadu_si512(keys + done + index * keys_in_vector);
    }
    KINDLING_UNROLL_8
    for (const __m512i& vector : vectors) sides.add(vector, every_lane, limit);
  }
  for (; done < count; done += keys_in_vector) {
    const __mmask16 lanes = first_lanes(count - done);
    sides.add(_mm512_maskz_loadu_epi32(lanes, keys + done), lanes, limit);
  }
  std::copy(spare, sides.high, sides.low);
  return sides.low - keys;
}

KINDLING_AVX512 void quicksort(uint32_t* keys, int64_t count, Buffer<uint32_t>& spare,
                               int32_t depth) {
  while (count > most_network_keys) {
    if (depth-- == 0) return radix_sort({keys, count}, nullptr, spare);
    const uint32_t pivot = choose_pivot(keys, count);
    const int64_t lows = split_keys(keys, count, pivot, spare.data());
    if (lows < count) {
      quicksort(keys + lows, count - lows, spare, depth);
      count = lows;
    } else {
      // The pivot is the largest key, and may be common. Its copies go last, and are done.
      count = pivot == 0 ? 0 : split_keys(keys, count, pivot - 1, spare.data());
    }
  }
  sort_by_network<most_network_keys / keys_in_vector>(keys, count);
}

}  // namespace

void vector_sort(Span<uint32_t> keys, Buffer<uint32_t>& spare, int32_t depth) {
  spare.ensure(keys.size());
  quicksort(keys.data(), keys.size(), spare, depth);
}

}  // namespace kindling
#endif
