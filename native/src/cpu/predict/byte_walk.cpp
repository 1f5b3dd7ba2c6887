#include "cpu/predict/byte_kernels.h"

#if defined(KINDLING_INTRINSICS)
#include "cpu/predict/vectors.h"

namespace kindling {
namespace {

using namespace vectors;

constexpr int32_t parts = group_rows / 32;

// A byte for each row of a group. Loops over the parts unroll, and they stay in registers.
struct Bytes {
  Vector part[parts];
};

KINDLING_INTRINSICS inline Vector load(const ByteTable& table) { return load_table(table.data()); }

KINDLING_INTRINSICS inline Vector load(const ByteGroup& group, int32_t part) {
  return load_aligned(group.codes.data() + 32 * part);
}

// Each row's entry in one of a level's tables. Rows that are at a leaf get rubbish. Two tables at
// once would share the subtractions, but would not fit the registers.
template <ByteTable ByteChunk::*Table>
KINDLING_INTRINSICS inline Bytes look_up(const ByteChunk* chunk, const ByteChunk* end,
                                         Bytes index) {
  Bytes found;
  for (int32_t part = 0; part < parts; ++part) {
    found.part[part] = shuffle(load(chunk->*Table), index.part[part]);
  }
  while (++chunk != end) {
    const Vector table = load(chunk->*Table);
    for (int32_t part = 0; part < parts; ++part) {
      index.part[part] = subtract(index.part[part], each(16));
      found.part[part] = xor_bits(found.part[part], shuffle(table, index.part[part]));
    }
  }
  return found;
}

// Each row's code in the column that its split tests. There is no gather for bytes, so the level's
// columns are blended in, one after another. A selector counts down, and its sign is the mask.
KINDLING_INTRINSICS inline Bytes select_codes(const ByteGroup* groups, Span<const int32_t> columns,
                                              Bytes selector) {
  Bytes codes;
  for (int32_t part = 0; part < parts; ++part) {
    codes.part[part] = load(groups[columns[0]], part);
    selector.part[part] = or_bits(selector.part[part], each(0x80));
  }
  for (const int32_t column : columns.subspan(1, columns.size() - 1)) {
    for (int32_t part = 0; part < parts; ++part) {
      selector.part[part] = add(selector.part[part], each(-1));
      codes.part[part] = blend(codes.part[part], load(groups[column], part), selector.part[part]);
    }
  }
  return codes;
}

// All ones for the rows whose split is categorical and holds their code.
KINDLING_INTRINSICS inline Bytes find_members(Span<const ByteSet> sets, const Bytes& state,
                                              const Bytes& codes) {
  // Bits 3 to 6 of a code choose a byte of a set. Its top bit stays, so that a shuffle gives zero
  // for the codes of the other half.
  Bytes index;
  Bytes found;
  for (int32_t part = 0; part < parts; ++part) {
    const Vector code = codes.part[part];
    index.part[part] =
        or_bits(and_bits(divide_by_eight(code), each(15)), and_not(each(0x80), code));
    found.part[part] = each(0);
  }
  for (const ByteSet& set : sets) {
    for (int32_t part = 0; part < parts; ++part) {
      const Vector byte = shuffle(load(set.bits), xor_bits(index.part[part], each(set.first_code)));
      const Vector here = equal(state.part[part], each(set.rank));
      found.part[part] = or_bits(found.part[part], and_bits(byte, here));
    }
  }
  for (int32_t part = 0; part < parts; ++part) {
    found.part[part] = has_bit(found.part[part], and_bits(codes.part[part], each(7)));
  }
  return found;
}

KINDLING_INTRINSICS KINDLING_FLATTEN void walk_levels(const ByteForest& forest,
                                                      const ByteTree& tree, const ByteGroup* groups,
                                                      ByteGroup& leaves) {
  const ByteChunk* chunks = forest.chunks.data() + tree.first_chunk;
  const int32_t* columns = forest.level_columns.data() + tree.first_column;
  const ByteSet* sets = forest.sets.data() + tree.first_set;
  Bytes state;
  for (Vector& part : state.part) part = each(tree.level_count > 0 ? 0 : 255);

  for (const ByteLevel& level :
       Span<const ByteLevel>(forest.levels.data() + tree.first_level, tree.level_count)) {
    const ByteChunk* end = chunks + (level.split_count + 15) / 16;
    const Bytes selector = look_up<&ByteChunk::selector>(chunks, end, state);
    const Bytes codes = select_codes(groups, {columns, level.column_count}, selector);
    const Bytes limit = look_up<&ByteChunk::limit>(chunks, end, state);
    Bytes right;
    for (int32_t part = 0; part < parts; ++part) {
      right.part[part] = goes_right(codes.part[part], selector.part[part], limit.part[part]);
    }
    if (level.set_count > 0) {
      const Bytes members = find_members({sets, level.set_count}, state, codes);
      for (int32_t part = 0; part < parts; ++part) {
        right.part[part] = or_bits(right.part[part], members.part[part]);
      }
    }
    const Bytes left_child = look_up<&ByteChunk::left>(chunks, end, state);
    const Bytes right_child = look_up<&ByteChunk::right>(chunks, end, state);
    for (int32_t part = 0; part < parts; ++part) {
      const Vector now = state.part[part];
      const Vector moves = at_most(now, each(level.split_count - 1));
      const Vector child = blend(left_child.part[part], right_child.part[part], right.part[part]);
      state.part[part] = blend(now, child, moves);
    }
    chunks = end;
    columns += level.column_count;
    sets += level.set_count;
  }
  for (int32_t part = 0; part < parts; ++part) {
    store(leaves.codes.data() + 32 * part, xor_bits(state.part[part], each(255)));
  }
}

KINDLING_INTRINSICS void gather_leaves(const uint8_t* leaves, int64_t rows, const float* values,
                                       float* margins) {
  int64_t row = 0;
  for (; row + 8 <= rows; row += 8) add_gathered(leaves + row, values, margins + row);
  for (; row < rows; ++row) margins[row] += values[leaves[row]];
}

}  // namespace

void find_byte_leaves(const ByteForest& forest, const ByteTree& tree, const ByteGroup* columns,
                      ByteGroup& leaves) {
  walk_levels(forest, tree, columns, leaves);
}

void add_byte_leaves(const ByteGroup& leaves, int64_t rows, const float* values, float* margins) {
  gather_leaves(leaves.codes.data(), rows, values, margins);
}

}  // namespace kindling
#endif
