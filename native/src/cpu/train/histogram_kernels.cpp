#include "cpu/train/histogram_kernels.h"

#include <array>
#include <cstring>
#include <utility>

#include "common/prefetch.h"
#include "common/read_ahead.h"
#include "math/bits.h"

#if defined(KINDLING_X86)
#include <emmintrin.h>
#elif defined(KINDLING_ARM64)
#include <arm_neon.h>
#endif

namespace kindling {
namespace {

void add(int64_t& sum, int64_t value) { sum += value; }

// One 128-bit addition, which compilers do not reliably find alone.
void add(GradientSum& sum, const GradientSum& pair) {
#if defined(KINDLING_X86)
  auto* target = reinterpret_cast<__m128i*>(&sum);
  *target = _mm_add_epi64(*target, *reinterpret_cast<const __m128i*>(&pair));
#elif defined(KINDLING_ARM64)
  auto* target = reinterpret_cast<int64_t*>(&sum);
  vst1q_s64(target,
            vaddq_s64(vld1q_s64(target), vld1q_s64(reinterpret_cast<const int64_t*>(&pair))));
#else
  sum += pair;
#endif
}

// Calls use(a function that adds a pair to a slot), so that no update asks whether to flag it.
template <typename Use>
KINDLING_FLATTEN void with_adder(const SlotSums& target, const Use& use) {
  if (target.reached == nullptr) {
    return use([sums = target.sums](uint32_t slot, GradientSum pair) { add(sums[slot], pair); });
  }
  use([target](uint32_t slot, GradientSum pair) {
    add(target.sums[slot], pair);
    target.reached[slot] = 1;
  });
}

template <size_t... Word>
std::array<uint64_t, sizeof...(Word)> read_words(const uint8_t* codes,
                                                 std::index_sequence<Word...>) {
  const auto read = [](const uint8_t* bytes) {
    uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
  };
  return {read(codes + 8 * Word)...};
}

// For each row and each column: tile[column][the row's code] += the row's value.
//
// Unrolled, an update is a shift and an add to memory. Vector scatters are slower. A row's codes
// are read as little-endian words, a row early, so that no update waits for one. See read_ahead.
template <typename Sum, size_t... Column>
void add_to_tile(Span<const uint32_t> rows, const uint32_t* later_rows, const Sum* values,
                 const uint8_t* codes, int64_t stride, Sum* tile, std::index_sequence<Column...>) {
  constexpr std::make_index_sequence<(sizeof...(Column) + 7) / 8> words;
  int64_t row = rows[0];
  auto next_codes = read_words(codes + row * stride, words);
  for (int64_t index = 0; index < rows.size(); ++index) {
    const int64_t ahead = rows[index + prefetch_distance];
    prefetch(codes + ahead * stride + sizeof...(Column) - 1);
    prefetch(values + ahead);
    if constexpr (sizeof...(Column) >= tile_columns<Sum> / 2) {
      prefetch(codes + later_rows[index] * stride);
    }
    const Sum value = values[row];
    const auto row_codes = next_codes;
    row = rows[index + 1];
    next_codes = read_words(codes + row * stride, words);
    (add(tile[Column * tile_stride + byte_at(row_codes.data(), Column)], value), ...);
  }
}

template <typename Sum, size_t Columns>
void add_to_tile_of(Span<const uint32_t> rows, const uint32_t* later_rows, const Sum* values,
                    const uint8_t* codes, int64_t stride, Sum* tile) {
  add_to_tile(rows, later_rows, values, codes, stride, tile, std::make_index_sequence<Columns>());
}

template <typename Sum, size_t... Index>
constexpr auto make_tile_kernels(std::index_sequence<Index...>) {
  return std::array{&add_to_tile_of<Sum, Index + 1>...};
}

}  // namespace

template <typename Sum>
void add_to_tile(Span<const uint32_t> rows, const uint32_t* later_rows, const Sum* values,
                 const uint8_t* codes, int64_t stride, int32_t columns, Sum* tile) {
  static constexpr auto kernels =
      make_tile_kernels<Sum>(std::make_index_sequence<tile_columns<Sum>>());
  if (!rows.empty()) kernels[columns - 1](rows, later_rows, values, codes, stride, tile);
}

template void add_to_tile(Span<const uint32_t>, const uint32_t*, const int64_t*, const uint8_t*,
                          int64_t, int32_t, int64_t*);
template void add_to_tile(Span<const uint32_t>, const uint32_t*, const GradientSum*, const uint8_t*,
                          int64_t, int32_t, GradientSum*);

void gather_pairs(Span<const uint32_t> rows, const GradientSum* values, InstructionSet,
                  GradientSum* pairs) {
  for (const uint32_t row : rows) *pairs++ = values[row];
}

void gather_pairs(Span<const uint32_t> rows, const int64_t* values, InstructionSet set,
                  GradientSum* pairs) {
  run_vectorised(set, [=] {
    KINDLING_INDEPENDENT
    for (int64_t index = 0; index < rows.size(); ++index) {
      const GradientSum pair = unpack(values[rows[index]]);
      pairs[index].gradient = pair.gradient;
      pairs[index].hessian = pair.hessian;
    }
  });
}

template <typename Code>
void add_to_histogram(Span<const uint32_t> rows, const GradientSum* pairs, const Panel<Code>& panel,
                      int64_t column, int32_t first_slot, const SlotSums& target) {
  const auto add_all = [&](const auto& read) {
    with_adder(target.from(first_slot), [&](auto add_to_slot) {
      read_ahead(rows.size(), read,
                 [=](int64_t index, Code code) { add_to_slot(code, pairs[index]); });
    });
  };

  // A short column stays in cache. In a long one each row would miss, so the columns share a row.
  constexpr int64_t most_cached_rows = 1 << 16;
  if (!panel.is_compact() && panel.rows <= most_cached_rows) {
    const Code* codes = panel.by_column.data() + column * panel.rows;
    return add_all([=](int64_t index) { return codes[rows[index]]; });
  }
  const Code* codes = panel.by_row.data() + panel.offset(column);
  add_all([=, stride = panel.stride(column)](int64_t index) {
    prefetch(codes + rows[index + prefetch_distance] * stride);
    return codes[rows[index] * stride];
  });
}

template void add_to_histogram(Span<const uint32_t>, const GradientSum*, const Panel<uint16_t>&,
                               int64_t, int32_t, const SlotSums&);
template void add_to_histogram(Span<const uint32_t>, const GradientSum*, const Panel<uint32_t>&,
                               int64_t, int32_t, const SlotSums&);

void add_to_histogram(Span<const uint32_t> rows, const GradientSum* pairs, const SparseRows& sparse,
                      const SlotSums& target) {
  const int64_t* offsets = sparse.offsets.data();
  const int32_t* slots = sparse.slots.data();
  with_adder(target, [&](auto add_to_slot) {
    for (int64_t index = 0; index < rows.size(); ++index) {
      prefetch(offsets + rows[index + prefetch_distance]);
      const int64_t* ahead = offsets + rows[index + prefetch_distance / 2];
      prefetch(slots + ahead[0]);
      prefetch(slots + ahead[1]);
      const GradientSum pair = pairs[index];
      const int64_t* range = offsets + rows[index];
      read_ahead<4>(
          range[1] - range[0],
          [row_slots = slots + range[0]](int64_t entry) { return row_slots[entry]; },
          [&](int64_t, int32_t slot) { add_to_slot(slot, pair); });
    }
  });
}

}  // namespace kindling
