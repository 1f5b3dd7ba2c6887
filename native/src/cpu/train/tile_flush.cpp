#include "cpu/train/tile_flush.h"

#include <numeric>
#include <utility>

#include "common/communicator.h"

#if defined(KINDLING_X86)
#include <immintrin.h>
#elif defined(KINDLING_ARM64)
#include <arm_neon.h>
#endif

namespace kindling {
namespace {

#if defined(KINDLING_X86)
// Unpacks four sums at a time. Returns how many it flushed.
KINDLING_AVX2 int32_t flush_packed_vectors(int64_t* packed, int32_t count, Write write,
                                           GradientSum* sums) {
  for (int32_t first = 0; first + 4 <= count; first += 4) {
    auto* from = reinterpret_cast<__m256i*>(packed + first);
    auto* to = reinterpret_cast<__m256i*>(sums + first);
    __m256i halves = _mm256_loadu_si256(from);
    _mm256_storeu_si256(from, _mm256_setzero_si256());

    // A negative hessian has borrowed one from the gradient. Repay it, and put the gradient first.
    halves = _mm256_sub_epi32(halves, _mm256_slli_epi64(_mm256_srai_epi32(halves, 31), 32));
    halves = _mm256_shuffle_epi32(halves, 0xB1);
    __m256i low = _mm256_cvtepi32_epi64(_mm256_castsi256_si128(halves));
    __m256i high = _mm256_cvtepi32_epi64(_mm256_extracti128_si256(halves, 1));
    if (write == Write::add) {
      low = _mm256_add_epi64(low, _mm256_loadu_si256(to));
      high = _mm256_add_epi64(high, _mm256_loadu_si256(to + 1));
    }
    _mm256_storeu_si256(to, low);
    _mm256_storeu_si256(to + 1, high);
  }
  return count - count % 4;
}

// The same, eight at a time.
KINDLING_AVX512 int32_t flush_packed_avx512(int64_t* packed, int32_t count, Write write,
                                            GradientSum* sums) {
  constexpr __mmask8 all = 0xFF;
  const __m512i first_four = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
  const __m512i last_four = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
  for (int32_t first = 0; first + 8 <= count; first += 8) {
    const __m512i both = _mm512_loadu_si512(packed + first);
    _mm512_storeu_si512(packed + first, _mm512_setzero_si512());
    const __m512i hessians =
        _mm512_maskz_srai_epi64(all, _mm512_maskz_slli_epi64(all, both, 32), 32);
    const __m512i gradients = _mm512_maskz_srai_epi64(all, _mm512_sub_epi64(both, hessians), 32);
    __m512i low = _mm512_permutex2var_epi64(gradients, first_four, hessians);
    __m512i high = _mm512_permutex2var_epi64(gradients, last_four, hessians);
    if (write == Write::add) {
      low = _mm512_add_epi64(low, _mm512_loadu_si512(sums + first));
      high = _mm512_add_epi64(high, _mm512_loadu_si512(sums + first + 4));
    }
    _mm512_storeu_si512(sums + first, low);
    _mm512_storeu_si512(sums + first + 4, high);
  }
  return count - count % 8;
}
#elif defined(KINDLING_ARM64)
// As for AVX2, two sums at a time.
int32_t flush_packed_vectors(int64_t* packed, int32_t count, Write write, GradientSum* sums) {
  for (int32_t first = 0; first + 2 <= count; first += 2) {
    auto* to = reinterpret_cast<int64_t*>(sums + first);
    int32x4_t halves = vreinterpretq_s32_s64(vld1q_s64(packed + first));
    vst1q_s64(packed + first, vdupq_n_s64(0));

    const int64x2_t borrowed = vshlq_n_s64(vreinterpretq_s64_s32(vshrq_n_s32(halves, 31)), 32);
    halves = vrev64q_s32(vsubq_s32(halves, vreinterpretq_s32_s64(borrowed)));
    const bool adds = write == Write::add;
    vst1q_s64(to, vaddw_s32(adds ? vld1q_s64(to) : vdupq_n_s64(0), vget_low_s32(halves)));
    vst1q_s64(to + 2, vaddw_high_s32(adds ? vld1q_s64(to + 2) : vdupq_n_s64(0), halves));
  }
  return count - count % 2;
}
#endif

void write_sum(GradientSum pair, Write write, GradientSum& sum) {
  sum = write == Write::add ? sum + pair : pair;
}

// Views the sums as a table with a row for each value of the highest digit. That digit's sums are
// the rows' totals, and the first row is left with the columns' totals, over the lower digits.
template <typename Sum>
void take_highest_digit(Sum* sums, int32_t radix, int32_t place, Sum* digit_sums) {
  digit_sums[0] = std::accumulate(sums, sums + place, Sum{});
  for (int32_t digit = 1; digit < radix; ++digit) {
    Sum* row = sums + digit * place;
    Sum total{};
    for (int32_t lower = 0; lower < place; ++lower) {
      total += row[lower];
      sums[lower] += row[lower];
    }
    digit_sums[digit] = total;
  }
  std::fill(sums + place, sums + radix * place, Sum{});
}

}  // namespace

void flush_sums(int64_t* packed, int32_t count, Write write, [[maybe_unused]] InstructionSet set,
                GradientSum* sums) {
  int32_t index = 0;
#if defined(KINDLING_X86)
  if (set == InstructionSet::avx512) index = flush_packed_avx512(packed, count, write, sums);
#endif
#if defined(KINDLING_INTRINSICS)
  if (set != InstructionSet::portable) {
    index += flush_packed_vectors(packed + index, count - index, write, sums + index);
  }
#endif
  for (; index < count; ++index) {
    write_sum(unpack(std::exchange(packed[index], 0)), write, sums[index]);
  }
}

void flush_sums(GradientSum* pairs, int32_t count, Write write, InstructionSet set,
                GradientSum* sums) {
  run_vectorised(set, [=, from = as_integers(pairs, count), to = as_integers(sums, count)] {
    KINDLING_INDEPENDENT
    for (int64_t index = 0; index < from.size(); ++index) {
      to[index] = std::exchange(from[index], 0) + (write == Write::add ? to[index] : 0);
    }
  });
}

template <typename Sum>
void flush_column(Sum* sums, const Bundle& bundle, const BinnedMatrix& matrix, Write write,
                  InstructionSet set, HistogramPart histogram) {
  // The code after the bins means missing, and its sum is dropped.
  const auto flush_bins = [&](Sum* from, int32_t first_feature, int32_t last_feature) {
    const int32_t first = matrix.first_slots()[first_feature];
    const int32_t bins =
        matrix.first_slots()[last_feature] + matrix.cuts().bin_count(last_feature) - first;
    flush_sums(from, bins, write, set, histogram.at(0, first));
    from[bins] = {};
  };
  const std::vector<int32_t>& features = bundle.features;
  if (bundle.kind == Bundle::Kind::exclusive) return flush_bins(sums, features[0], features.back());

  int32_t place = bundle.code_count;
  for (size_t digit = features.size() - 1; digit > 0; --digit) {
    const int32_t radix = matrix.cuts().code_count(features[digit]);
    place /= radix;
    std::array<Sum, codes_in_byte> digit_sums;
    run_vectorised(set, [&] { take_highest_digit(sums, radix, place, digit_sums.data()); });
    flush_bins(digit_sums.data(), features[digit], features[digit]);
  }
  flush_bins(sums, features[0], features[0]);
}

template void flush_column(int64_t*, const Bundle&, const BinnedMatrix&, Write, InstructionSet,
                           HistogramPart);
template void flush_column(GradientSum*, const Bundle&, const BinnedMatrix&, Write, InstructionSet,
                           HistogramPart);

}  // namespace kindling
