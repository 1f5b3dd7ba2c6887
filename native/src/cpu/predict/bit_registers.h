// Logic on RowBits, written once for registers of any width. Left to vectorise plain loops over
// words, a compiler often picks the loop around them.
#pragma once

#include <initializer_list>

#include "common/instruction_set.h"
#include "cpu/predict/row_bits.h"

namespace kindling {

template <int32_t Bytes>
struct VectorOfWords {
#if defined(__GNUC__)
  using Type [[gnu::vector_size(Bytes), gnu::may_alias]] = uint64_t;
#else
  using Type = uint64_t;
#endif
};

// Parts of a RowBits are passed by reference, since a function has no wide registers until it is
// inlined into its instruction set's copy.
template <int32_t Bytes>
struct BitRegister {
  using Part = typename VectorOfWords<Bytes>::Type;
  static constexpr int32_t part_count = sizeof(RowBits) / sizeof(Part);

  static Part* parts(RowBits& bits) { return reinterpret_cast<Part*>(bits.words); }
  static const Part* parts(const RowBits& bits) {
    return reinterpret_cast<const Part*>(bits.words);
  }

  // Transposes each square of 8 by 8 fields of Width bits, whose lines lie in RowBits that are
  // Width apart. With a Width of 1 it turns RowBytes into their planes, lowest bit first, or back.
  template <int32_t Width>
  static void transpose_fields(const RowBits* from, RowBits* to) {
    for (int32_t part = 0; part < part_count; ++part) {
      Part lines[8];
      for (int64_t line = 0; line < 8; ++line) lines[line] = parts(from[line * Width])[part];
      for (const int32_t low : {0, 2, 4, 6}) exchange_fields<Width>(lines[low], lines[low + 1]);
      for (const int32_t low : {0, 1, 4, 5}) exchange_fields<2 * Width>(lines[low], lines[low + 2]);
      for (const int32_t low : {0, 1, 2, 3}) exchange_fields<4 * Width>(lines[low], lines[low + 4]);
      for (int64_t line = 0; line < 8; ++line) parts(to[line * Width])[part] = lines[line];
    }
  }

  // Transposes each square of 64 by 64 bits, whose lines lie in 64 RowBits.
  static void transpose_words(RowBits* bits) {
    for (int64_t first = 0; first < 8; ++first) transpose_fields<8>(bits + first, bits + first);
    for (int64_t first = 0; first < 64; first += 8) transpose_fields<1>(bits + first, bits + first);
  }

 private:
  // Exchanges the upper Width bits of each 2 * Width in `low` with the lower ones in `high`.
  template <int32_t Width>
  static void exchange_fields(Part& low, Part& high) {
    constexpr uint64_t lower_fields = UINT64_MAX / ((uint64_t{1} << Width) + 1);
    const Part difference = ((low >> Width) ^ high) & lower_fields;
    low ^= difference << Width;
    high ^= difference;
  }
};

// As run_vectorised, for body(the set's BitRegister).
template <typename Body>
void run_on_registers(InstructionSet set, const Body& body) {
  run_specialised(set, [&](auto chosen) {
    constexpr InstructionSet fixed = decltype(chosen)::value;
    body(BitRegister < fixed == InstructionSet::avx512 ? 64
         : fixed == InstructionSet::avx2               ? 32
                                                       : 16 > ());
  });
}

}  // namespace kindling
