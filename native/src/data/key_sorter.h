#pragma once

#include "common/buffer.h"
#include "common/instruction_set.h"
#include "common/span.h"

namespace kindling {

// Sorts columns on one thread, each in the way that suits it. It keeps its spare memory.
class KeySorter {
 public:
  explicit KeySorter(InstructionSet set) : set_(set) {}

  // Moves each sort key's weight with it, unless `weights` is null.
  void sort(Span<uint32_t> keys, uint32_t* weights);

 private:
#if defined(__clang__)
  [[maybe_unused]]  // Only x86 has a choice. Older GCC warns of this attribute on a field.
#endif
  InstructionSet set_;
  Buffer<uint32_t> spare_;
};

}  // namespace kindling
