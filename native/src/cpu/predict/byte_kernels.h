// The vector kernels of ByteForest and TreeTops. Their portable twin is the walk on floats.
#pragma once

#include "common/instruction_set.h"
#include "cpu/predict/byte_forest.h"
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

// Rows are walked four vectors at a time, which share each table's load and each loop's branch.
constexpr int32_t group_rows = 128;

// A group costs the same however few of its rows are real.
constexpr int32_t fewest_byte_rows = group_rows / 4;

// One column's codes, less 128, for a group of rows. A group's columns lie side by side.
struct alignas(64) ByteGroup {
  std::array<uint8_t, group_rows> codes;
};

// Dense rows are encoded a vector of bytes at a time.
constexpr int32_t tile_rows = 32;

// Up to here, comparing a tile with every threshold is quicker than a search for each value.
constexpr int32_t most_scanned_thresholds = 64;

// The rows start at `first_row` of the groups, which is a multiple of tile_rows.
void encode_rows(const ByteColumns& columns, const Rows& rows, int64_t first_row,
                 ByteGroup* groups);

// Reads rows `begin` to `end` of a sparse batch, in time that follows their entries.
void encode_entries(const ByteColumns& columns, const NumberIndex& slots, const Batch& batch,
                    int64_t begin, int64_t end, ByteGroup* groups);

// Gives each row of a group its leaf, from zero, in the order of the tree's values.
void find_byte_leaves(const ByteForest& forest, const ByteTree& tree, const ByteGroup* columns,
                      ByteGroup& leaves);

// margins[row] += values[leaves[row]]
void add_byte_leaves(const ByteGroup& leaves, int64_t rows, const float* values, float* margins);

void encode_row(const TreeTops& tops, Row row, TreeTops::Codes& codes);

// Gives a row's path through the top of each tree of a group.
void find_top_paths(const TreeTops& tops, const TreeTops::Group& group,
                    const TreeTops::Codes& codes, TreeTops::ByTree& paths);

}  // namespace kindling
