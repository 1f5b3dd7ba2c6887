// Encodes dense rows a tile at a time: a strip of rows in four slots, transposed so that a register
// holds rows of one slot. A threshold is then compared with many rows at once.
#include "cpu/predict/byte_kernels.h"

#if defined(KINDLING_INTRINSICS)
#include <algorithm>
#include <cmath>

#include "common/count_reached.h"
#include "cpu/predict/vectors.h"
#include "cpu/predict/vectors_avx512.h"

namespace kindling {
namespace {

constexpr int64_t tile_slots = 4;

// Into the second-level cache. The first could not hold a strip of wide rows until it is needed.
// The address is an integer, since it may lie past the end of the rows.
inline void prefetch_far([[maybe_unused]] uintptr_t address) {
#if defined(__GNUC__)
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(address), 0, 2);
#endif
}

// For AVX2 and NEON. A column with few thresholds, as most are in wide or low-cardinality data,
// scans them all and searches for nothing.
struct ScanningTile {
  static constexpr int32_t rows = 32;

  KINDLING_INTRINSICS void fill(const float* first, int64_t width) {
    vectors::transpose(first, width, values);
  }

  KINDLING_INTRINSICS void encode(const ByteColumns& columns, const ByteColumns::Column column,
                                  int64_t slot, uint8_t* __restrict codes) const {
    using namespace vectors;
    if (column.threshold_count <= most_scanned_thresholds) {
      return store(codes, subtract(each(0), scan_negated(columns.thresholds(column),
                                                         column.threshold_count, values[slot])));
    }
    // As encode_number, but the rows find their lines together, and so no load waits for a search.
    const ByteColumns::Line* lines = columns.lines(column);
    uint8_t line_of[rows];  // zero for a missing value, which reaches nothing in that line either
    store(line_of, subtract(each(0), scan_negated(lines->thresholds.data(),
                                                  column.threshold_count / 16, values[slot])));
    for (int32_t row = 0; row < rows; ++row) {
      const uint32_t line = line_of[row];
      codes[row] =
          static_cast<uint8_t>(std::max(16 * line, 15U) - 15 +
                               count_reached(lines[line].thresholds.data(), values[slot][row]));
    }
  }

  alignas(32) float values[tile_slots][rows];
};

#if defined(KINDLING_X86)
// For AVX-512, where a column's heap fits the registers, and 16 rows search it together.
struct SearchingTile {
  static constexpr int32_t rows = 64;
  static constexpr int32_t parts = rows / 16;

  KINDLING_AVX512 void fill(const float* first, int64_t width) {
    avx512::transpose(first, width, values);
  }

  // Takes each row from its place in a level of the heap to one in the next.
  template <int32_t Level>
  KINDLING_AVX512 static void descend(const ByteColumns::Line* heap, const __m512* numbers,
                                      __m512i* places) {
    const float* level = heap[(1 << Level) / 16].thresholds.data();
    for (int32_t part = 0; part < parts; ++part) {
      const __m512 threshold =
          Level == 0 ? _mm512_set1_ps(level[1]) : avx512::look_up<Level>(level, places[part]);
      const __mmask16 reached = _mm512_cmp_ps_mask(numbers[part], threshold, _CMP_GE_OQ);
      const __m512i left = _mm512_add_epi32(places[part], places[part]);
      places[part] = _mm512_mask_add_epi32(left, reached, left, _mm512_set1_epi32(1));
    }
  }

  KINDLING_AVX512 void encode(const ByteColumns& columns, const ByteColumns::Column column,
                              int64_t slot, uint8_t* codes) const {
    const ByteColumns::Line* heap = columns.heap(column);
    __m512 numbers[parts];
    __m512i places[parts];
    for (int64_t part = 0; part < parts; ++part) {
      numbers[part] = _mm512_load_ps(&values[slot][16 * part]);
      places[part] = _mm512_set1_epi32(1);
    }
    descend<0>(heap, numbers, places);
    int32_t last_level = 2;  // its first place, where a row has reached no threshold
    const auto goes_on = [&] { return column.threshold_count >= last_level && (last_level *= 2); };
    if (goes_on()) descend<1>(heap, numbers, places);
    if (goes_on()) descend<2>(heap, numbers, places);
    if (goes_on()) descend<3>(heap, numbers, places);
    if (goes_on()) descend<4>(heap, numbers, places);
    if (goes_on()) descend<5>(heap, numbers, places);
    if (goes_on()) descend<6>(heap, numbers, places);
    if (goes_on()) descend<7>(heap, numbers, places);
    for (int32_t part = 0; part < parts; ++part) {
      const __mmask16 present = _mm512_cmp_ps_mask(numbers[part], numbers[part], _CMP_ORD_Q);
      places[part] =
          _mm512_maskz_sub_epi32(present, places[part], _mm512_set1_epi32(last_level - 1));
    }
    _mm512_store_si512(codes, avx512::narrow(places));
  }

  alignas(64) float values[tile_slots][rows];
};
#endif

template <typename Tile>
class StripEncoder {
 public:
  StripEncoder(const ByteColumns& columns, RowBytes* codes) : columns_(columns), codes_(codes) {}

  bool run(const Rows& rows, int64_t first_row) {
    for (int64_t row = 0; row < rows.count; row += Tile::rows) {
      const Rows strip{rows[row], std::min<int64_t>(Tile::rows, rows.count - row), rows.width};
      encode(strip, first_row + row,
             reinterpret_cast<uintptr_t>(strip.values) + rows.count * rows.width * sizeof(float));
    }
    int32_t infinite = 0;
    for (const float peak : peaks_) infinite |= peak == INFINITY;
    return infinite == 0;
  }

 private:
  // Tiles cut across the rows, so the hardware does not see that the `upcoming` ones will be read.
  void encode(const Rows strip, int64_t first_row, uintptr_t upcoming) {
    constexpr int64_t line_values = 16;
    int32_t index = 0;
    for (int64_t slot = 0; slot < strip.width; slot += tile_slots) {
      // The last tile overlaps the one before it, where it would pass the end of the rows.
      const int64_t first_slot = std::min(slot, std::max<int64_t>(strip.width - tile_slots, 0));
      fill(strip, first_slot);
      for (int64_t offset = 0; offset < tile_slots * Tile::rows; offset += line_values) {
        prefetch_far(upcoming + (slot * Tile::rows + offset) * sizeof(float));
      }
      raise_peaks();
      for (; index < columns_.size() && columns_[index].slot < slot + tile_slots; ++index) {
        tile_.encode(columns_, columns_[index], columns_[index].slot - first_slot,
                     codes_[index].data() + first_row);
      }
    }
  }

  // What a tile at the edge lacks keeps earlier values, whose codes are not read.
  void fill(const Rows& strip, int64_t first_slot) {
    if (strip.count == Tile::rows && strip.width >= tile_slots) {
      return tile_.fill(strip.values + first_slot, strip.width);
    }
    for (int64_t slot = 0; slot < std::min<int64_t>(tile_slots, strip.width); ++slot) {
      for (int64_t row = 0; row < strip.count; ++row) {
        tile_.values[slot][row] = strip[row][first_slot + slot];
      }
    }
  }

  void raise_peaks() {
    for (int32_t row = 0; row < Tile::rows; ++row) {
      float peak = peaks_[row];
      for (const float* values : tile_.values) peak = std::max(peak, std::fabs(values[row]));
      peaks_[row] = peak;
    }
  }

  Tile tile_{};
  float peaks_[Tile::rows] = {};  // the largest magnitudes so far, which NaN does not raise
  const ByteColumns& columns_;
  RowBytes* codes_;
};

KINDLING_INTRINSICS KINDLING_FLATTEN bool encode_by_scanning(const ByteColumns& columns,
                                                             const Rows& rows, int64_t first_row,
                                                             RowBytes* codes) {
  return StripEncoder<ScanningTile>(columns, codes).run(rows, first_row);
}

#if defined(KINDLING_X86)
KINDLING_AVX512 KINDLING_FLATTEN bool encode_by_searching(const ByteColumns& columns,
                                                          const Rows& rows, int64_t first_row,
                                                          RowBytes* codes) {
  return StripEncoder<SearchingTile>(columns, codes).run(rows, first_row);
}
#endif

}  // namespace

bool encode_rows(const ByteColumns& columns, const Rows& rows, int64_t first_row, RowBytes* codes,
                 [[maybe_unused]] InstructionSet set) {
#if defined(KINDLING_X86)
  if (set == InstructionSet::avx512) return encode_by_searching(columns, rows, first_row, codes);
#endif
  return encode_by_scanning(columns, rows, first_row, codes);
}

}  // namespace kindling
#endif
