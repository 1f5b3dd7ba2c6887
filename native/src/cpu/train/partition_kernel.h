#pragma once

#include "common/instruction_set.h"
#include "cpu/train/route.h"

namespace kindling {

// The unwritten middle of a partition's output, as long as the rows that are still to come.
struct Gap {
  uint32_t* left;
  uint32_t* right;
};

// Writes up to 64 rows at the ends of the gap: at the right, backwards, where their bit of `sides`
// is set. No count is needed beforehand, and each side stays monotone, which is all that the
// hardware prefetcher asks.
Gap distribute_rows(Span<const uint32_t> rows, uint64_t sides, InstructionSet set, Gap gap);

// Distributes any number of rows by a route, and returns how many went left.
int64_t partition_rows(Span<const uint32_t> rows, const Route& route, InstructionSet set,
                       uint32_t* output);

// Adds to each row's margin the value of the side that it goes to.
void add_routed_values(Span<const uint32_t> rows, const Route& route, float left, float right,
                       InstructionSet set, float* margins);

}  // namespace kindling
