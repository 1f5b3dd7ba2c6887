#include "cpu/train/route.h"

#include "common/prefetch.h"

#if defined(KINDLING_X86)
#include <immintrin.h>
#elif defined(KINDLING_ARM64)
#include <arm_neon.h>
#endif

namespace kindling {
namespace {

constexpr int32_t byte_words = codes_in_byte / 32;

uint32_t goes_right(const uint32_t* words, uint32_t code) {
  return (words[code / 32] >> (code % 32)) & 1;
}

template <typename Column>
uint64_t find_sides_from(int64_t first, Span<const uint32_t> rows, Column column,
                         const uint32_t* words) {
  uint64_t sides = 0;
  for (int64_t index = first; index < rows.size(); ++index) {
    sides |= uint64_t{goes_right(words, column(rows[index]))} << index;
  }
  return sides;
}

#if defined(KINDLING_X86)
// Sixteen byte loads beat two gather instructions.
template <typename Column, size_t... Lane>
KINDLING_AVX2 __m128i gather(const uint32_t* rows, Column column, std::index_sequence<Lane...>) {
  return _mm_setr_epi8(static_cast<char>(column(rows[Lane]))...);
}

// Sixteen rows at a time: shuffles pick each code's byte of the set, and then its bit.
template <typename Column>
KINDLING_AVX2 uint64_t find_byte_sides(Span<const uint32_t> rows, Column column,
                                       const uint32_t* words) {
  const __m128i low_half = _mm_loadu_si128(reinterpret_cast<const __m128i*>(words));
  const __m128i high_half = _mm_loadu_si128(reinterpret_cast<const __m128i*>(words + 4));
  const __m128i bits = _mm_setr_epi8(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  uint64_t sides = 0;
  int64_t index = 0;
  for (; index + 16 <= rows.size(); index += 16) {
    const __m128i codes = gather(rows.data() + index, column, std::make_index_sequence<16>());
    const __m128i place = _mm_and_si128(_mm_srli_epi16(codes, 3), _mm_set1_epi8(15));
    const __m128i byte = _mm_blendv_epi8(_mm_shuffle_epi8(low_half, place),
                                         _mm_shuffle_epi8(high_half, place), codes);
    const __m128i bit = _mm_shuffle_epi8(bits, _mm_and_si128(codes, _mm_set1_epi8(7)));
    const uint64_t right = _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_and_si128(byte, bit), bit));
    sides |= right << index;
  }
  return sides | find_sides_from(index, rows, column, words);
}
#elif defined(KINDLING_ARM64)
// In Clang the intrinsic is a macro, which cannot hold a pack.
template <int Lane>
uint8x16_t with_lane(uint8x16_t codes, uint32_t code) {
  return vsetq_lane_u8(static_cast<uint8_t>(code), codes, Lane);
}

template <typename Column, size_t... Lane>
uint8x16_t gather(const uint32_t* rows, Column column, std::index_sequence<Lane...>) {
  uint8x16_t codes = vdupq_n_u8(0);
  ((codes = with_lane<Lane>(codes, column(rows[Lane]))), ...);
  return codes;
}

// One look-up spans the whole set. Each lane keeps its own bit, so a sum of lanes is their mask.
template <typename Column>
uint64_t find_byte_sides(Span<const uint32_t> rows, Column column, const uint32_t* words) {
  const uint8x16x2_t set{
      {vreinterpretq_u8_u32(vld1q_u32(words)), vreinterpretq_u8_u32(vld1q_u32(words + 4))}};
  const uint8x16_t bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
  uint64_t sides = 0;
  int64_t index = 0;
  for (; index + 16 <= rows.size(); index += 16) {
    const uint8x16_t codes = gather(rows.data() + index, column, std::make_index_sequence<16>());
    const uint8x16_t byte = vqtbl2q_u8(set, vshrq_n_u8(codes, 3));
    const uint8x16_t bit = vqtbl1q_u8(bits, vandq_u8(codes, vdupq_n_u8(7)));
    const uint8x16_t right = vandq_u8(vtstq_u8(byte, bit), bits);
    const uint64_t low = vaddv_u8(vget_low_u8(right));
    const uint64_t high = vaddv_u8(vget_high_u8(right));
    sides |= (low | (high << 8)) << index;
  }
  return sides | find_sides_from(index, rows, column, words);
}
#endif

}  // namespace

void Route::assign(const Split& split, const BinnedMatrix& matrix) {
  const int32_t bins = matrix.cuts().bin_count(split.feature);
  column_ = matrix.column(split.feature);
  words_.assign(std::max(bins / 32 + 1, byte_words), 0);
  for (const int32_t bin : split.right_bins) set(bin, true);
  if (!split.is_categorical()) {
    const int32_t first = split.first_right_bin;  // it and every code above it go right
    std::fill(words_.begin() + first / 32, words_.end(), ~0U);
    words_[first / 32] <<= first % 32;
  }
  set(bins, !split.default_left);
  if (const Decoding* decoding = matrix.decoding(split.feature)) decode(*decoding);
}

void Route::set(int32_t code, bool right) {
  uint32_t& word = words_[code / 32];
  const int32_t bit = code % 32;
  word = (word & ~(1U << bit)) | (uint32_t{right} << bit);
}

// Turns a set of the feature's codes into one of its bundle's.
void Route::decode(const Decoding& decoding) {
  std::array<uint32_t, byte_words> feature_words;
  std::copy_n(words_.begin(), byte_words, feature_words.begin());
  for (int32_t word = 0; word < byte_words; ++word) {
    uint32_t bits = 0;
    for (int32_t bit = 0; bit < 32; ++bit) {
      bits |= goes_right(feature_words.data(), decoding[32 * word + bit]) << bit;
    }
    words_[word] = bits;
  }
}

uint64_t Route::find_sides(Span<const uint32_t> rows, [[maybe_unused]] InstructionSet set) const {
  const uint32_t* words = words_.data();
#if defined(KINDLING_INTRINSICS)
  const auto* bytes = std::get_if<DenseColumn<uint8_t>>(&column_);
  if (set != InstructionSet::portable && bytes != nullptr) {
    const auto unstrided = [codes = bytes->codes](uint32_t row) { return codes[row]; };
    return bytes->stride == 1 ? find_byte_sides(rows, unstrided, words)
                              : find_byte_sides(rows, *bytes, words);
  }
#endif
  if (const auto* sparse = std::get_if<SparseColumn>(&column_)) {
    for (const uint32_t row : rows) {
      prefetch(sparse->slots + (sparse->offsets[row] + sparse->offsets[row + int64_t{1}]) / 2);
    }
  }
  return std::visit([&](auto column) { return find_sides_from(0, rows, column, words); }, column_);
}

}  // namespace kindling
