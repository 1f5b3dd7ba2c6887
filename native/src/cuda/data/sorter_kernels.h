#pragma once

#include "cuda/data/rows_view.h"
#include "cuda/runtime/stream.h"

namespace kindling::cuda {

// With its column in the high half, a value's sort key sorts among its own column's.
KINDLING_HOST_DEVICE inline uint64_t column_key(int64_t column, uint32_t key) {
  return static_cast<uint64_t>(column) << 32 | key;
}

// Where the present values of consecutive features go, in any order.
struct Gathering {
  int32_t first_feature;
  int32_t feature_count;
  const float* row_weights;  // or null
  double weight_scale;
  int64_t capacity;
  int64_t* count;  // it goes on counting beyond the capacity
  uint64_t* keys;
  uint32_t* weights;  // if the rows have any
};

void gather_keys(Stream& stream, const RowsView& rows, const Gathering& gathering);

// Copies the weights to 64-bit integers.
void widen_weights(Stream& stream, const uint32_t* weights, int64_t count, uint64_t* wide);

// Writes one where a key differs from the one before it, and otherwise zero.
void mark_distinct(Stream& stream, const uint64_t* keys, int64_t count, uint64_t* marks);

// These look up the host's numbers in an array on the device, and wait.

// For each probe, how many of the ascending values are below it.
std::vector<uint64_t> count_below(Stream& stream, Span<const uint64_t> values,
                                  const std::vector<uint64_t>& probes);

std::vector<uint64_t> values_at(Stream& stream, const uint64_t* values,
                                const std::vector<uint64_t>& places);

// The sorted key in whose weight each unit lies. Its place among equal keys follows the schedule,
// and so stays on the device.
std::vector<uint64_t> keys_holding(Stream& stream, const uint64_t* keys,
                                   Span<const uint64_t> weight_before,
                                   const std::vector<uint64_t>& units);

}  // namespace kindling::cuda
