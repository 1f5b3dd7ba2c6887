#pragma once

#include "common/instruction_set.h"
#include "cpu/train/route.h"

namespace kindling {

// Writes the left rows from the front of `output` and the right ones from its back, and returns how
// many went left. No count is needed beforehand, and each side stays monotone, which is all that
// the hardware prefetcher asks.
int64_t partition_rows(Span<const uint32_t> rows, const Route& route, InstructionSet set,
                       uint32_t* output);

// Moves the rows that go right from one bitmap to another, and returns how many they are.
int64_t partition_bitmap(Span<uint64_t> rows, uint32_t first_row, const Route& route,
                         InstructionSet set, uint64_t* right);

// Adds to each row's margin the value of the side that it goes to.
void add_routed_values(Span<const uint32_t> rows, const Route& route, float left, float right,
                       InstructionSet set, float* margins);

// The same for the rows of a bitmap, given that of the ones that go right.
void add_masked_values(const uint64_t* rows, const uint64_t* sides, float left, float right,
                       InstructionSet set, Span<float> margins);

}  // namespace kindling
