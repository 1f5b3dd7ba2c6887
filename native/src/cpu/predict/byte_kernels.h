// The kernels of BitForest and TreeTops that need intrinsics. The portable twin of both is the walk
// on floats.
#pragma once

#include "common/instruction_set.h"
#include "cpu/predict/bit_sets.h"
#include "cpu/predict/row_bits.h"
#include "cpu/predict/tree_tops.h"
#include "predict/row_reader.h"

namespace kindling {

#if defined(KINDLING_INTRINSICS)
constexpr bool has_byte_kernels = true;
#else
constexpr bool has_byte_kernels = false;
#endif

inline bool can_run_byte_kernels(InstructionSet set) {
  return has_byte_kernels && set != InstructionSet::portable;
}

// Dense rows are encoded in strips of a multiple of this many.
constexpr int32_t strip_rows = 64;

// Up to here, comparing a tile with every threshold is quicker than a search for each value.
constexpr int32_t most_scanned_thresholds = 64;

// Writes each column's codes from `first_row` on, which is a multiple of strip_rows. Gives false if
// any slot has an infinity.
bool encode_rows(const ByteColumns& columns, const Rows& rows, int64_t first_row, RowBytes* codes,
                 InstructionSet set);

// A present value of a sparse row.
struct SlotEntry {
  int32_t row;
  int32_t slot;
  float value;
};

// Sets the bits of the entries' codes. Column c has the cells from first_planes[c] on.
void encode_entries(const ByteColumns& columns, const int32_t* first_planes,
                    Span<const SlotEntry> entries, RowBits* cells);

// Fills each set's cell. `places` has the category_place of each of bit_rows rows.
void answer_shuffled_sets(Span<const ShuffledSet> sets, const int32_t* places, RowBits* cells);

// margins[row] += values[codes[row]], where the codes have `bits` bits. It may read 32 values.
void add_leaf_values(const uint8_t* codes, int32_t bits, const float* values, Span<float> margins,
                     InstructionSet set);

void encode_row(const TreeTops& tops, Row row, TreeTops::Codes& codes);

// Gives a row's path through the top of each tree of a group.
void find_top_paths(const TreeTops& tops, const TreeTops::Group& group,
                    const TreeTops::Codes& codes, TreeTops::ByTree& paths);

}  // namespace kindling
