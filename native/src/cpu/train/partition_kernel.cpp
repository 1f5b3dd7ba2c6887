#include "cpu/train/partition_kernel.h"

#include <array>

#include "common/bitmap.h"
#include "common/read_ahead.h"
#include "math/bits.h"

#if defined(KINDLING_X86)
#include <immintrin.h>
#elif defined(KINDLING_ARM64)
#include <arm_neon.h>
#endif

namespace kindling {
namespace {

// The unwritten middle of a partition's output, as long as the rows that are still to come.
struct Gap {
  uint32_t* left;
  uint32_t* right;
};

// A branch here would be mispredicted half the time, so each row is written to both sides.
Gap distribute_portable(Span<const uint32_t> rows, uint64_t sides, Gap gap) {
  for (const uint32_t row : rows) {
    gap.left[0] = row;
    gap.right[-1] = row;
    gap.left += 1 - (sides & 1);
    gap.right -= sides & 1;
    sides >>= 1;
  }
  return gap;
}

// For each mask of the rows that go right, a permutation with a nibble for each lane. It packs the
// left rows from the front, and the right rows from the back.
template <uint32_t Lanes>
constexpr std::array<uint32_t, 1 << Lanes> make_lane_orders() {
  std::array<uint32_t, 1 << Lanes> orders{};
  for (uint32_t mask = 0; mask < orders.size(); ++mask) {
    uint32_t front = 0;
    uint32_t back = Lanes - 1;
    for (uint32_t lane = 0; lane < Lanes; ++lane) {
      const bool goes_right = ((mask >> lane) & 1) != 0;
      const uint32_t position = goes_right ? back-- : front++;
      orders[mask] |= lane << (4 * position);
    }
  }
  return orders;
}

#if defined(KINDLING_X86)
constexpr std::array<uint32_t, 256> lane_orders = make_lane_orders<8>();

// Eight rows at a time. One permuted vector serves both sides, so it stops while the two stores
// cannot yet overlap.
KINDLING_AVX2 Gap distribute_vectors(Span<const uint32_t> rows, uint64_t sides, Gap gap) {
  const __m256i nibbles = _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28);
  const int64_t count = std::min<int64_t>(rows.size(), gap.right - gap.left - 8);
  int64_t index = 0;
  for (; index + 8 <= count; index += 8, sides >>= 8) {
    const uint32_t mask = sides & 0xFF;
    const __m256i eight = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(&rows[index]));
    const __m256i order = _mm256_srlv_epi32(_mm256_set1_epi32(lane_orders[mask]), nibbles);
    const __m256i parted = _mm256_permutevar8x32_epi32(eight, order);
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(gap.left), parted);
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(gap.right - 8), parted);
    const int64_t right = _mm_popcnt_u32(mask);
    gap.left += 8 - right;
    gap.right -= right;
  }
  return distribute_portable(rows.subspan(index, rows.size() - index), sides, gap);
}
#elif defined(KINDLING_ARM64)
// NEON permutes bytes, so each lane's place is spelled out as its four.
constexpr auto byte_orders = [] {
  constexpr std::array<uint32_t, 16> lane_orders = make_lane_orders<4>();
  std::array<std::array<uint8_t, 16>, 16> orders{};
  for (uint32_t mask = 0; mask < 16; ++mask) {
    for (uint32_t byte = 0; byte < 16; ++byte) {
      const uint64_t source_lane = nibble_at(lane_orders[mask], byte / 4);
      orders[mask][byte] = static_cast<uint8_t>(4 * source_lane + byte % 4);
    }
  }
  return orders;
}();

// As for AVX2, four rows at a time.
Gap distribute_vectors(Span<const uint32_t> rows, uint64_t sides, Gap gap) {
  constexpr uint64_t bit_counts = 0x4332322132212110;  // a nibble for each mask
  const int64_t count = std::min<int64_t>(rows.size(), gap.right - gap.left - 4);
  int64_t index = 0;
  for (; index + 4 <= count; index += 4, sides >>= 4) {
    const uint64_t mask = sides & 15;
    const uint8x16_t four = vreinterpretq_u8_u32(vld1q_u32(&rows[index]));
    const uint32x4_t parted =
        vreinterpretq_u32_u8(vqtbl1q_u8(four, vld1q_u8(byte_orders[mask].data())));
    vst1q_u32(gap.left, parted);
    vst1q_u32(gap.right - 4, parted);
    const uint64_t right = nibble_at(bit_counts, mask);
    gap.left += 4 - right;
    gap.right -= right;
  }
  return distribute_portable(rows.subspan(index, rows.size() - index), sides, gap);
}
#endif

// A lane of floats tests its own bit of half a word.
constexpr int64_t half_word = word_bits / 2;
constexpr auto lane_bits = [] {
  std::array<uint32_t, half_word> bits{};
  for (size_t lane = 0; lane < bits.size(); ++lane) bits[lane] = 1U << lane;
  return bits;
}();

// Unlike a positive zero, it leaves even a negative zero as it is.
constexpr float adds_nothing = -0.0F;

// Finding a block's sides stores nothing, so its loads all overlap. See read_ahead.
template <typename Use>
void for_each_block(Span<const uint32_t> rows, const Route& route, InstructionSet set,
                    const Use& use) {
  for (int64_t first = 0; first < rows.size(); first += Route::block_rows) {
    const auto block = rows.subspan(first, std::min(Route::block_rows, rows.size() - first));
    use(block, route.find_sides(block, set));
  }
}

// Writes up to 64 rows at the ends of the gap: at the right where their bit of `sides` is set.
Gap distribute_rows(Span<const uint32_t> rows, uint64_t sides, [[maybe_unused]] InstructionSet set,
                    Gap gap) {
#if defined(KINDLING_INTRINSICS)
  if (set != InstructionSet::portable) return distribute_vectors(rows, sides, gap);
#endif
  return distribute_portable(rows, sides, gap);
}

}  // namespace

int64_t partition_rows(Span<const uint32_t> rows, const Route& route, InstructionSet set,
                       uint32_t* output) {
  Gap gap{output, output + rows.size()};
  for_each_block(rows, route, set, [&](Span<const uint32_t> block, uint64_t sides) {
    gap = distribute_rows(block, sides, set, gap);
  });
  return gap.left - output;
}

int64_t partition_bitmap(Span<uint64_t> rows, uint32_t first_row, const Route& route,
                         InstructionSet set, uint64_t* right) {
  route.find_sides(rows, first_row, set, right);
  int64_t count = 0;
  run_vectorised(set, [&count, rows, right] {
    int64_t moved = 0;
    for (int64_t word = 0; word < rows.size(); ++word) {
      rows[word] ^= right[word];
      moved += count_bits(right[word]);
    }
    count = moved;
  });
  return count;
}

void add_routed_values(Span<const uint32_t> rows, const Route& route, float left, float right,
                       InstructionSet set, float* margins) {
  const std::array<float, 2> values{left, right};
  for_each_block(rows, route, set, [&](Span<const uint32_t> block, uint64_t sides) {
    read_ahead(
        block.size(), [&](int64_t index) { return block[index]; },
        [&](int64_t, uint32_t row) {
          margins[row] += values[sides & 1];
          sides >>= 1;
        });
  });
}

void add_masked_values(const uint64_t* rows, const uint64_t* sides, float left, float right,
                       InstructionSet set, Span<float> margins) {
  run_vectorised(set, [=] {
    const auto add_half_word = [=](int64_t first, int64_t count) {
      const auto in_node = static_cast<uint32_t>(rows[first / word_bits] >> (first % word_bits));
      const auto on_right = static_cast<uint32_t>(sides[first / word_bits] >> (first % word_bits));
      for (int64_t lane = 0; lane < count; ++lane) {
        const float value = (on_right & lane_bits[lane]) != 0 ? right : left;
        margins[first + lane] += (in_node & lane_bits[lane]) != 0 ? value : adds_nothing;
      }
    };
    const int64_t whole = margins.size() / half_word * half_word;
    for (int64_t first = 0; first < whole; first += half_word) add_half_word(first, half_word);
    if (whole < margins.size()) add_half_word(whole, margins.size() - whole);
  });
}

}  // namespace kindling
