#include "cpu/predict/byte_kernels.h"

#if defined(KINDLING_INTRINSICS)
#include "cpu/predict/vectors.h"

namespace kindling {
namespace {

using namespace vectors;

// Each lane's byte among 2^Count candidates, chosen by as many branches, each a mask. The newest
// branch is blended last, so that the rest of the work need not wait for it.
template <int32_t Count, int32_t Stride>
KINDLING_INTRINSICS inline Vector choose(const uint8_t* candidates, const Vector* branches) {
  if constexpr (Count == 0) {
    return load_aligned(candidates);
  } else {
    return blend(choose<Count - 1, Stride>(candidates, branches),
                 choose<Count - 1, Stride>(candidates + (Stride << (Count - 1)), branches),
                 branches[Count - 1]);
  }
}

// codes[selector % 128] in each lane. A shuffle reaches only sixteen codes, so each sixteen replace
// those before, except in the lanes whose index has become negative.
KINDLING_INTRINSICS inline Vector fetch_codes(Span<const uint8_t> codes, Vector selector) {
  Vector index = and_bits(selector, each(0x7F));
  Vector found = shuffle(load_table(codes.data()), index);
  for (int64_t first = 16; first < codes.size(); first += 16) {
    index = subtract(index, each(16));
    found = blend(shuffle(load_table(&codes[first]), index), found, index);
  }
  return found;
}

// A split tests one column, so the branches of the row's categories never overlap.
KINDLING_INTRINSICS inline void merge_branches(const TreeTops::Group& group,
                                               Span<const uint16_t> codes,
                                               TreeTops::CategoryBranches& result) {
  constexpr int32_t count = TreeTops::exit_count / 8;
  Vector merged[count] = {};
  for (const uint16_t code : codes) {
    for (int32_t byte = 0; byte < count; ++byte) {
      merged[byte] =
          or_bits(merged[byte], load_aligned(group.category_branches[code].bytes[byte].data()));
    }
  }
  for (int32_t byte = 0; byte < count; ++byte) store(result.bytes[byte].data(), merged[byte]);
}

// All ones for the trees whose position has its bit set. The first three branches choose the bit,
// and the others the byte.
template <int32_t Level>
KINDLING_INTRINSICS inline Vector category_goes_right(const TreeTops::CategoryBranches& categories,
                                                      Vector path, const Vector* branches) {
  const Vector byte = choose<(Level > 3 ? Level - 3 : 0), sizeof(TreeTops::ByTree)>(
      categories.bytes[(1 << Level) / 8].data(), branches + 3);
  return has_bit(byte, or_bits(path, each(1 << Level)));
}

// `path` has each tree's branches before Level, a bit for each level. Returns it with all the rest.
template <int32_t Level>
KINDLING_INTRINSICS inline Vector descend(const TreeTops::Group& group, Span<const uint8_t> numbers,
                                          const TreeTops::CategoryBranches* categories, Vector path,
                                          Vector* branches) {
  if constexpr (Level == TreeTops::levels) {
    return path;
  } else {
    const TreeTops::Splits& first = group.splits[1 << Level];
    const Vector selector = choose<Level, sizeof(first)>(first.selector.data(), branches);
    const Vector limit = choose<Level, sizeof(first)>(first.limit.data(), branches);
    Vector right = goes_right(fetch_codes(numbers, selector), selector, limit);
    if (categories != nullptr) {
      right = or_bits(right, category_goes_right<Level>(*categories, path, branches));
    }
    branches[Level] = right;
    path = blend(path, or_bits(path, each(1 << Level)), right);
    return descend<Level + 1>(group, numbers, categories, path, branches);
  }
}

KINDLING_INTRINSICS KINDLING_FLATTEN void find_paths(const TreeTops& tops,
                                                     const TreeTops::Group& group,
                                                     const TreeTops::Codes& codes, uint8_t* paths) {
  TreeTops::CategoryBranches categories;
  const bool has_categories = !group.category_branches.empty();
  if (has_categories) {
    merge_branches(group, {codes.categories.data(), size_of(tops.category_columns)}, categories);
  }
  Vector branches[TreeTops::levels];
  store(paths, descend<0>(group, {codes.numbers.data(), size_of(tops.used_columns)},
                          has_categories ? &categories : nullptr, each(0), branches));
}

}  // namespace

void find_top_paths(const TreeTops& tops, const TreeTops::Group& group,
                    const TreeTops::Codes& codes, TreeTops::ByTree& paths) {
  find_paths(tops, group, codes, paths.data());
}

}  // namespace kindling
#endif
