#include "cpu/train/route.h"

#include <cstring>
#include <utility>

#include "common/bitmap.h"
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

template <typename Column>
void find_bitmap_sides(Span<const uint64_t> rows, uint32_t first_row, Column column,
                       const uint32_t* words, uint64_t* right) {
  for (uint64_t remaining : rows) {
    uint64_t sides = 0;
    for (; remaining != 0; remaining &= remaining - 1) {
      const int32_t bit = lowest_bit(remaining);
      sides |= uint64_t{goes_right(words, column(first_row + bit))} << bit;
    }
    *right++ = sides;
    first_row += word_bits;
  }
}

// From the last of 64 consecutive codes to the first, so that each side is one addition.
template <size_t... Row>
uint64_t find_word_sides(const uint16_t* codes, const uint32_t* words,
                         std::index_sequence<Row...>) {
  uint64_t sides = 0;
  ((sides = 2 * sides + goes_right(words, codes[word_bits - 1 - Row])), ...);
  return sides;
}

// Where the node has over a third of a word's rows, testing all costs less than picking out its
// own. But the last word may run past the column, into codes that the set has no bit for.
void find_short_sides(Span<const uint64_t> rows, const uint16_t* codes, const uint32_t* words,
                      uint64_t* right) {
  for (int64_t word = 0; word < rows.size(); ++word, codes += word_bits) {
    if (count_bits(rows[word]) > word_bits / 3 && word + 1 < rows.size()) {
      right[word] =
          rows[word] & find_word_sides(codes, words, std::make_index_sequence<word_bits>());
    } else {
      find_bitmap_sides(rows.subspan(word, 1), 0, DenseColumn<uint16_t>{codes, 1}, words,
                        right + word);
    }
  }
}

// A ByteSet tests a vector of codes: shuffles pick each code's byte of the set, and then its bit.
constexpr uint64_t bit_by_place = 0x8040201008040201;

#if defined(KINDLING_X86)
class ByteSet {
 public:
  static constexpr int64_t lanes = 32;

  KINDLING_AVX2 explicit ByteSet(const uint32_t* words)
      : low_half_(in_each_lane(words)), high_half_(in_each_lane(words + 4)) {}

  KINDLING_AVX2 uint64_t test(const uint8_t* codes) const {
    return members(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(codes)));
  }

  // Of sixteen rows. Byte loads beat gather instructions.
  template <typename Column, size_t... Lane>
  KINDLING_AVX2 uint64_t test(const uint32_t* rows, Column column,
                              std::index_sequence<Lane...>) const {
    const __m128i codes = _mm_setr_epi8(static_cast<char>(column(rows[Lane]))...);
    return members(_mm256_castsi128_si256(codes)) & 0xFFFF;
  }

 private:
  KINDLING_AVX2 static __m256i in_each_lane(const uint32_t* words) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(words)));
  }

  KINDLING_AVX2 uint32_t members(__m256i codes) const {
    const __m256i place = _mm256_and_si256(_mm256_srli_epi16(codes, 3), _mm256_set1_epi8(15));
    const __m256i byte = _mm256_blendv_epi8(_mm256_shuffle_epi8(low_half_, place),
                                            _mm256_shuffle_epi8(high_half_, place), codes);
    const __m256i bit = _mm256_shuffle_epi8(_mm256_set1_epi64x(static_cast<int64_t>(bit_by_place)),
                                            _mm256_and_si256(codes, _mm256_set1_epi8(7)));
    return _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(byte, bit), bit));
  }

  __m256i low_half_;
  __m256i high_half_;
};
#elif defined(KINDLING_ARM64)
class ByteSet {
 public:
  static constexpr int64_t lanes = 16;

  explicit ByteSet(const uint32_t* words)
      : set_{{vreinterpretq_u8_u32(vld1q_u32(words)), vreinterpretq_u8_u32(vld1q_u32(words + 4))}} {
  }

  uint64_t test(const uint8_t* codes) const { return members(vld1q_u8(codes)); }

  template <typename Column, size_t... Lane>
  uint64_t test(const uint32_t* rows, Column column, std::index_sequence<Lane...>) const {
    uint8x16_t codes = vdupq_n_u8(0);
    ((codes = with_lane<Lane>(codes, column(rows[Lane]))), ...);
    return members(codes);
  }

 private:
  // In Clang the intrinsic is a macro, which cannot hold a pack.
  template <int Lane>
  static uint8x16_t with_lane(uint8x16_t codes, uint32_t code) {
    return vsetq_lane_u8(static_cast<uint8_t>(code), codes, Lane);
  }

  // One look-up spans the whole set. Each lane keeps its own bit, so a sum of lanes is their mask.
  uint64_t members(uint8x16_t codes) const {
    const uint8x16_t bits = vreinterpretq_u8_u64(vdupq_n_u64(bit_by_place));
    const uint8x16_t byte = vqtbl2q_u8(set_, vshrq_n_u8(codes, 3));
    const uint8x16_t bit = vqtbl1q_u8(bits, vandq_u8(codes, vdupq_n_u8(7)));
    const uint8x16_t found = vandq_u8(vtstq_u8(byte, bit), bits);
    return vaddv_u8(vget_low_u8(found)) | (uint64_t{vaddv_u8(vget_high_u8(found))} << 8);
  }

  uint8x16x2_t set_;
};
#endif

#if defined(KINDLING_INTRINSICS)
template <typename Column>
KINDLING_INTRINSICS uint64_t find_byte_sides(Span<const uint32_t> rows, Column column,
                                             const uint32_t* words) {
  const ByteSet set(words);
  uint64_t sides = 0;
  int64_t index = 0;
  for (; index + 16 <= rows.size(); index += 16) {
    sides |= set.test(rows.data() + index, column, std::make_index_sequence<16>()) << index;
  }
  return sides | find_sides_from(index, rows, column, words);
}

// Tests every row of the range, since that costs less than to pick out the node's.
KINDLING_INTRINSICS void find_consecutive_sides(Span<const uint64_t> rows, const uint8_t* codes,
                                                const uint32_t* words, uint64_t* right) {
  const ByteSet set(words);
  for (const uint64_t word : rows) {
    uint64_t sides = 0;
    for (int64_t bit = 0; bit < word_bits; bit += ByteSet::lanes) {
      sides |= set.test(codes + bit) << bit;
    }
    *right++ = word & sides;
    codes += word_bits;
  }
}
#endif

#if defined(KINDLING_X86)
// As a ByteSet does, for a whole word at once.
KINDLING_AVX512 void find_consecutive_sides_avx512(Span<const uint64_t> rows, const uint8_t* codes,
                                                   const uint32_t* words, uint64_t* right) {
  const auto* halves = reinterpret_cast<const __m128i*>(words);
  const __m512i low_half = _mm512_maskz_broadcast_i32x4(0xFFFF, _mm_loadu_si128(halves));
  const __m512i high_half = _mm512_maskz_broadcast_i32x4(0xFFFF, _mm_loadu_si128(halves + 1));
  const __m512i bits = _mm512_set1_epi64(static_cast<int64_t>(bit_by_place));
  for (const uint64_t word : rows) {
    const __m512i own = _mm512_loadu_si512(codes);
    const __m512i place = _mm512_and_si512(_mm512_srli_epi16(own, 3), _mm512_set1_epi8(15));
    const __m512i byte = _mm512_mask_shuffle_epi8(_mm512_shuffle_epi8(low_half, place),
                                                  _mm512_movepi8_mask(own), high_half, place);
    const __m512i bit = _mm512_shuffle_epi8(bits, _mm512_and_si512(own, _mm512_set1_epi8(7)));
    *right++ = word & _mm512_test_epi8_mask(byte, bit);
    codes += word_bits;
  }
}
#endif

// By the quickest kernel for the column's layout.
void find_column_sides(Span<const uint64_t> rows, uint32_t first_row, const BinnedColumn& column,
                       const uint32_t* words, InstructionSet set, uint64_t* right) {
#if defined(KINDLING_INTRINSICS)
  const auto* bytes = std::get_if<DenseColumn<uint8_t>>(&column);
  if (set != InstructionSet::portable && bytes != nullptr && bytes->stride == 1) {
#if defined(KINDLING_X86)
    if (set == InstructionSet::avx512) {
      return find_consecutive_sides_avx512(rows, bytes->codes + first_row, words, right);
    }
#endif
    return find_consecutive_sides(rows, bytes->codes + first_row, words, right);
  }
#endif
  const auto* shorts = std::get_if<DenseColumn<uint16_t>>(&column);
  if (shorts != nullptr && shorts->stride == 1) {
    return run_vectorised(set,
                          [&] { find_short_sides(rows, shorts->codes + first_row, words, right); });
  }
  std::visit(
      [&](auto codes) {
        run_vectorised(set, [&] { find_bitmap_sides(rows, first_row, codes, words, right); });
      },
      column);
}

}  // namespace

void Route::assign(const Split& split, const BinnedMatrix& matrix, InstructionSet set) {
  const int32_t bins = matrix.cuts().bin_count(split.feature);
  column_ = matrix.column(split.feature);
  words_.assign(std::max(bins / 32 + 1, byte_words), 0);
  for (const int32_t bin : split.right_bins) send(bin, true);
  if (!split.is_categorical()) {
    const int32_t first = split.first_right_bin;  // it and every code above it go right
    std::fill(words_.begin() + first / 32, words_.end(), ~0U);
    words_[first / 32] <<= first % 32;
  }
  send(bins, !split.default_left);
  if (const Decoding* decoding = matrix.decoding(split.feature)) decode(*decoding, set);
}

void Route::send(int32_t code, bool right) {
  uint32_t& word = words_[code / 32];
  const int32_t bit = code % 32;
  word = (word & ~(1U << bit)) | (uint32_t{right} << bit);
}

// Turns a set of the feature's codes into one of its bundle's. The decoding is like a column with a
// row for each of those.
void Route::decode(const Decoding& decoding, InstructionSet set) {
  std::array<uint64_t, words_for(codes_in_byte)> all;
  all.fill(~uint64_t{0});
  std::array<uint64_t, words_for(codes_in_byte)> right;
  find_column_sides(all, 0, DenseColumn<uint8_t>{decoding.data(), 1}, words_.data(), set,
                    right.data());
  std::memcpy(words_.data(), right.data(), sizeof right);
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

void Route::find_sides(Span<const uint64_t> rows, uint32_t first_row, InstructionSet set,
                       uint64_t* right) const {
  find_column_sides(rows, first_row, column_, words_.data(), set, right);
}

}  // namespace kindling
