#include "cpu/predict/byte_kernels.h"

#if defined(KINDLING_INTRINSICS)
#include "cpu/predict/vectors.h"

namespace kindling {

KINDLING_INTRINSICS void answer_shuffled_sets(Span<const ShuffledSet> sets, const int32_t* places,
                                              RowBits* cells) {
  using namespace vectors;
  alignas(64) uint8_t byte_of[bit_rows];
  alignas(64) uint8_t bit_of[bit_rows];
  for (int32_t row = 0; row < bit_rows; ++row) {
    byte_of[row] = static_cast<uint8_t>(places[row] >> 3);
    bit_of[row] = static_cast<uint8_t>(places[row] & 7);
  }
  for (const ShuffledSet& set : sets) {
    const Vector low = load_table(set.passes.data());
    const Vector high = load_table(set.passes.data() + 16);
    for (int32_t first = 0; first < 64; first += 32) {
      Vector answers = each(0);
      for (int32_t bit = 0; bit < 8; ++bit) {
        const int32_t row = 64 * bit + first;
        const Vector index = load_aligned(byte_of + row);
        const Vector bytes =
            blend(shuffle(low, index), shuffle(high, index), greater_signed(index, each(15)));
        const Vector passes = has_bit(bytes, load_aligned(bit_of + row));
        answers = or_bits(answers, and_bits(passes, each(1 << bit)));
      }
      store(reinterpret_cast<uint8_t*>(cells[set.cell].words) + first, answers);
    }
  }
}

}  // namespace kindling
#endif
