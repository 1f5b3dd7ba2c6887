#include "cpu/predict/byte_kernels.h"

#if defined(KINDLING_INTRINSICS)
#include "cpu/predict/vectors.h"

namespace kindling {
namespace {

using namespace vectors;

// Each tree's byte among 2^Count candidates, by as many turns. The newest turn is blended last, so
// that the rest of the work need not wait for it.
template <int32_t Count, int32_t Stride>
KINDLING_INTRINSICS inline Vector choose(const uint8_t* candidates, const Vector* turns) {
  if constexpr (Count == 0) {
    return load_aligned(candidates);
  } else {
    return blend(choose<Count - 1, Stride>(candidates, turns),
                 choose<Count - 1, Stride>(candidates + (Stride << (Count - 1)), turns),
                 turns[Count - 1]);
  }
}

// Each sixteen codes replace those before, except where the index has turned negative.
KINDLING_INTRINSICS inline Vector fetch(Span<const uint8_t> codes, Vector selector) {
  Vector index = and_bits(selector, each(0x7F));
  Vector found = shuffle(load_table(codes.data()), index);
  for (int64_t first = 16; first < codes.size(); first += 16) {
    index = subtract(index, each(16));
    found = blend(shuffle(load_table(&codes[first]), index), found, index);
  }
  return found;
}

// A split tests one column, so the turns of the row's categories never overlap.
KINDLING_INTRINSICS inline void merge_turns(const TreeTops::Group& group,
                                            Span<const uint16_t> codes,
                                            TreeTops::CategoryTurns& result) {
  constexpr int32_t count = TreeTops::exit_count / 8;
  Vector merged[count] = {};
  for (const uint16_t code : codes) {
    for (int32_t byte = 0; byte < count; ++byte) {
      merged[byte] =
          or_bits(merged[byte], load_aligned(group.category_turns[code].bytes[byte].data()));
    }
  }
  for (int32_t byte = 0; byte < count; ++byte) store(result.bytes[byte].data(), merged[byte]);
}

// All ones for the trees whose place has its bit set. The first three turns choose the bit, and the
// others the byte.
template <int32_t Level>
KINDLING_INTRINSICS inline Vector category_goes_right(const TreeTops::CategoryTurns& categories,
                                                      Vector path, const Vector* turns) {
  const Vector byte = choose<(Level > 3 ? Level - 3 : 0), sizeof(TreeTops::ByTree)>(
      categories.bytes[(1 << Level) / 8].data(), turns + 3);
  return has_bit(byte, or_bits(path, each(1 << Level)));
}

// `path` has each tree's turns before Level, a bit for each level. Returns it with all the rest.
template <int32_t Level>
KINDLING_INTRINSICS inline Vector descend(const TreeTops::Group& group, Span<const uint8_t> numbers,
                                          const TreeTops::CategoryTurns* categories, Vector path,
                                          Vector* turns) {
  if constexpr (Level == TreeTops::levels) {
    return path;
  } else {
    const TreeTops::Place& first = group.places[1 << Level];
    const Vector selector = choose<Level, sizeof(first)>(first.selector.data(), turns);
    const Vector limit = choose<Level, sizeof(first)>(first.limit.data(), turns);
    Vector right = goes_right(fetch(numbers, selector), selector, limit);
    if (categories != nullptr) {
      right = or_bits(right, category_goes_right<Level>(*categories, path, turns));
    }
    turns[Level] = right;
    path = blend(path, or_bits(path, each(1 << Level)), right);
    return descend<Level + 1>(group, numbers, categories, path, turns);
  }
}

KINDLING_INTRINSICS KINDLING_FLATTEN void find_paths(const TreeTops& tops,
                                                     const TreeTops::Group& group,
                                                     const TreeTops::Codes& codes, uint8_t* paths) {
  TreeTops::CategoryTurns categories;
  const bool has_categories = !group.category_turns.empty();
  if (has_categories) {
    merge_turns(group, {codes.categories.data(), size_of(tops.category_columns)}, categories);
  }
  Vector turns[TreeTops::levels];
  store(paths, descend<0>(group, {codes.numbers.data(), size_of(tops.used_columns)},
                          has_categories ? &categories : nullptr, each(0), turns));
}

}  // namespace

void find_top_paths(const TreeTops& tops, const TreeTops::Group& group,
                    const TreeTops::Codes& codes, TreeTops::ByTree& paths) {
  find_paths(tops, group, codes, paths.data());
}

}  // namespace kindling
#endif
