#include "data/register_search.h"

#include <algorithm>
#include <limits>

#if defined(KINDLING_X86)
#include <immintrin.h>
#endif

namespace kindling {
namespace {

// One permute reads two registers, which hold the five levels of a tree of 32 bins.
constexpr int32_t shallow_levels = 5;
constexpr int32_t deep_levels = 8;

int32_t levels_for(int64_t bins) {
  return bins <= 1 << shallow_levels ? shallow_levels : deep_levels;
}

#if defined(KINDLING_X86)
// Each lane's own of `Count` cuts, by the low bits of its node. Above 32, a bit picks the half.
template <int32_t Count>
KINDLING_AVX512 __m512 pick_cuts(const float* cuts, __m512i nodes) {
  if constexpr (Count == 32) {
    return _mm512_permutex2var_ps(_mm512_loadu_ps(cuts), nodes, _mm512_loadu_ps(cuts + 16));
  } else {
    constexpr int32_t half = Count / 2;
    const __mmask16 in_upper_half = _mm512_test_epi32_mask(nodes, _mm512_set1_epi32(half));
    return _mm512_mask_blend_ps(in_upper_half, pick_cuts<half>(cuts, nodes),
                                pick_cuts<half>(cuts + half, nodes));
  }
}

// Node n has the children 2n and 2n + 1. A value that reaches the cut takes the second.
KINDLING_AVX512 __m512i descend(__m512i nodes, __m512 values, __m512 cuts) {
  const __m512i first = _mm512_add_epi32(nodes, nodes);
  const __mmask16 reached = _mm512_cmp_ps_mask(values, cuts, _CMP_GE_OQ);
  return _mm512_mask_add_epi32(first, reached, first, _mm512_set1_epi32(1));
}

template <int32_t Levels>
KINDLING_AVX512 __m512i find_bins(const float* tree, __m512 values) {
  __m512i nodes = _mm512_set1_epi32(1);
  for (int32_t level = 0; level < shallow_levels; ++level) {
    nodes = descend(nodes, values, pick_cuts<32>(tree, nodes));
  }
  if constexpr (Levels == deep_levels) {
    nodes = descend(nodes, values, pick_cuts<32>(tree + 32, nodes));
    nodes = descend(nodes, values, pick_cuts<64>(tree + 64, nodes));
    nodes = descend(nodes, values, pick_cuts<128>(tree + 128, nodes));
  }
  return _mm512_sub_epi32(nodes, _mm512_set1_epi32(1 << Levels));
}

template <int32_t Levels>
KINDLING_AVX512 KINDLING_FLATTEN void search_levels(const float* __restrict tree,
                                                    uint32_t missing_code, const float* values,
                                                    int64_t count, uint32_t* __restrict codes) {
  const __m512i missing = _mm512_set1_epi32(static_cast<int32_t>(missing_code));
  for (int64_t first = 0; first < count; first += 16) {
    const auto lanes = static_cast<__mmask16>((1U << std::min<int64_t>(count - first, 16)) - 1);
    const __m512 own = _mm512_maskz_loadu_ps(lanes, values + first);
    const __mmask16 is_missing = _mm512_cmp_ps_mask(own, own, _CMP_UNORD_Q);
    const __m512i found = _mm512_mask_mov_epi32(find_bins<Levels>(tree, own), is_missing, missing);
    _mm512_mask_storeu_epi32(codes + first, lanes, found);
  }
}
#endif

}  // namespace

// The nodes are numbered from one, level by level. Those past the last inner cut hold NaN, which no
// value reaches.
void append_search_tree(Span<const float> cuts, std::vector<float>& trees) {
  constexpr float unreached = std::numeric_limits<float>::quiet_NaN();
  const int64_t leaves = int64_t{1} << levels_for(cuts.size());
  trees.push_back(unreached);
  for (int64_t span = leaves; span > 1; span /= 2) {
    for (int64_t middle = span / 2; middle < leaves; middle += span) {
      trees.push_back(middle < cuts.size() ? cuts[middle - 1] : unreached);
    }
  }
}

#if defined(KINDLING_X86)
void search_in_registers(const float* tree, int64_t bins, uint32_t missing_code,
                         const float* values, int64_t count, uint32_t* codes) {
  levels_for(bins) == shallow_levels
      ? search_levels<shallow_levels>(tree, missing_code, values, count, codes)
      : search_levels<deep_levels>(tree, missing_code, values, count, codes);
}
#endif

}  // namespace kindling
