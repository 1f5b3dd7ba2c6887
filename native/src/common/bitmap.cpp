#include "common/bitmap.h"

#include <array>
#include <cstring>

#if defined(KINDLING_X86)
#include <immintrin.h>
#endif

namespace kindling {
namespace {

// A loop that ends after each word's last bit would be mispredicted once a word. So each kernel
// writes a fixed number of entries, and then counts only those that are real.

constexpr int32_t few_bits = 8;

void list_few_bits(uint64_t word, uint32_t first, uint32_t* list) {
  constexpr uint64_t sentinel = uint64_t{1} << 63;
  for (int32_t index = 0; index < few_bits; ++index, word &= word - 1) {
    list[index] = first + lowest_bit(word | sentinel);
  }
}

constexpr auto places_in_byte = [] {
  std::array<std::array<uint32_t, 8>, 256> places{};
  for (uint32_t byte = 0; byte < places.size(); ++byte) {
    for (uint32_t bit = 0, count = 0; bit < 8; ++bit) {
      if (((byte >> bit) & 1) != 0) places[byte][count++] = bit;
    }
  }
  return places;
}();

void list_many_bits(uint64_t word, uint32_t first, uint32_t* list) {
  for (int32_t part = 0; part < 8; ++part, word >>= 8, first += 8) {
    const uint64_t byte = word & 0xFF;
    for (int32_t index = 0; index < 8; ++index) list[index] = first + places_in_byte[byte][index];
    list += count_bits(byte);
  }
}

uint32_t* list_bits_portable(Span<const uint64_t> words, uint32_t first, uint32_t* list) {
  for (const uint64_t word : words) {
    const int32_t count = count_bits(word);
    count <= few_bits ? list_few_bits(word, first, list) : list_many_bits(word, first, list);
    list += count;
    first += word_bits;
  }
  return list;
}

#if defined(KINDLING_X86)
constexpr auto places_in_word = [] {
  std::array<uint8_t, word_bits> places{};
  for (size_t bit = 0; bit < places.size(); ++bit) places[bit] = static_cast<uint8_t>(bit);
  return places;
}();

KINDLING_VBMI2 inline void store_sixteen(__m128i places, __m512i first, uint32_t* list) {
  _mm512_storeu_si512(list, _mm512_add_epi32(_mm512_maskz_cvtepu8_epi32(0xFFFF, places), first));
}

template <int Quarter>
KINDLING_VBMI2 inline __m128i quarter_of(__m512i bytes) {
  return _mm512_maskz_extracti32x4_epi32(0xF, bytes, Quarter);
}

// One instruction gathers the places of a word's bits as bytes, and as many as it takes are
// widened.
KINDLING_VBMI2 uint32_t* list_bits_vbmi2(Span<const uint64_t> words, uint32_t first,
                                         uint32_t* list) {
  const __m512i all = _mm512_loadu_si512(places_in_word.data());
  __m512i base = _mm512_set1_epi32(static_cast<int32_t>(first));
  for (const uint64_t word : words) {
    const __m512i places = _mm512_mask_compress_epi8(all, word, all);
    const int64_t count = _mm_popcnt_u64(word);
    store_sixteen(quarter_of<0>(places), base, list);
    if (count > 16) {
      store_sixteen(quarter_of<1>(places), base, list + 16);
      if (count > 32) {
        store_sixteen(quarter_of<2>(places), base, list + 32);
        store_sixteen(quarter_of<3>(places), base, list + 48);
      }
    }
    list += count;
    base = _mm512_add_epi32(base, _mm512_set1_epi32(word_bits));
  }
  return list;
}
#endif

}  // namespace

void pack_flags(Span<const uint8_t> flags, uint64_t* words) {
  // The product has the low bit of each little-endian byte in its top byte, with no carry.
  constexpr uint64_t gatherer = 0x0102040810204080;
  constexpr uint64_t low_bits = 0x0101010101010101;
  for (int64_t first = 0; first < flags.size(); first += word_bits) {
    uint64_t word = 0;
    for (int64_t bit = 0; bit < word_bits; bit += 8) {
      uint64_t eight = 0;
      std::memcpy(&eight, flags.data() + first + bit, sizeof eight);
      word |= ((eight & low_bits) * gatherer >> 56) << bit;
    }
    const int64_t spare_bits = first + word_bits - flags.size();
    *words++ = spare_bits > 0 ? word << spare_bits >> spare_bits : word;
  }
}

int64_t list_set_bits(Span<const uint64_t> words, uint32_t first, InstructionSet set,
                      uint32_t* list) {
#if defined(KINDLING_X86)
  if (has_vbmi2(set)) return list_bits_vbmi2(words, first, list) - list;
#endif
  uint32_t* end = nullptr;
  run_vectorised(set, [&] { end = list_bits_portable(words, first, list); });
  return end - list;
}

}  // namespace kindling
