#include "data/key_sorter.h"

#include <algorithm>

#include "data/radix_sort.h"
#include "data/tally_sort.h"
#include "data/vector_sort.h"

namespace kindling {

void KeySorter::sort(Span<uint32_t> keys, uint32_t* weights) {
  if (std::is_sorted(keys.begin(), keys.end())) return;
  if (weights == nullptr && tally_sort(keys)) return;
#if defined(KINDLING_X86)
  if (weights == nullptr && set_ == InstructionSet::avx512) return vector_sort(keys, spare_);
#endif
  radix_sort(keys, weights, spare_);
}

}  // namespace kindling
