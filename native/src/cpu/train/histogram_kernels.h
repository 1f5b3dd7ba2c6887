#pragma once

#include "data/binned_rows.h"
#include "math/fixed_point.h"

namespace kindling {

// Rows are visited at random, so a kernel asks for the row this far ahead. Lists of rows must be
// followed by this many more valid ids.
constexpr int64_t prefetch_distance = 32;

// A tile is a run of byte columns, each with a fixed range of sums, so that the address of an
// update is a constant plus the code. The odd stride spreads the first codes, which are all that a
// small feature uses, over the cache's sets. A tile about fills the L1 cache.
constexpr int32_t tile_stride = codes_in_byte + 8;

template <typename Sum>
constexpr int32_t tile_columns = 128 / sizeof(Sum);

// Adds values[row] for each row to the tile of `columns` columns whose codes start at `codes`. A
// Sum is a packed int64_t or a GradientSum.
//
// A block's first tile waits for memory, and its last finds everything in cache. So that the two
// overlap, this also fetches the codes of `later_rows`, which must be as many as `rows`.
template <typename Sum>
void add_to_tile(Span<const uint32_t> rows, const uint32_t* later_rows, const Sum* values,
                 const uint8_t* codes, int64_t stride, int32_t columns, Sum* tile);

// pairs[i] = values[rows[i]]
void gather_pairs(Span<const uint32_t> rows, const GradientSum* values, InstructionSet set,
                  GradientSum* pairs);
void gather_pairs(Span<const uint32_t> rows, const int64_t* values, InstructionSet set,
                  GradientSum* pairs);

// The sums of some slots, and unless it is null a flag to set for each that a row reaches.
struct SlotSums {
  SlotSums from(int32_t slot) const {
    return {sums + slot, reached == nullptr ? nullptr : reached + slot};
  }

  GradientSum* sums;
  uint8_t* reached;
};

// Add pairs[i] for rows[i] straight to the sums. The column's codes count from `first_slot`.
template <typename Code>
void add_to_histogram(Span<const uint32_t> rows, const GradientSum* pairs, const Panel<Code>& panel,
                      int64_t column, int32_t first_slot, const SlotSums& target);
void add_to_histogram(Span<const uint32_t> rows, const GradientSum* pairs, const SparseRows& sparse,
                      const SlotSums& target);

}  // namespace kindling
