#pragma once

#include "cuda/primitives/search.h"

namespace kindling::cuda {

// What Cuts knows of one feature.
struct FeatureBins {
  int32_t first_slot;
  int32_t bin_count;
  int32_t code_count;
  bool categorical;

  // As Cuts::code. `cuts` holds every feature's values, by slot.
  KINDLING_HOST_DEVICE uint32_t code(const float* cuts, float value) const {
    if (value != value || bin_count == 0) return code_count - 1;
    const float* own = cuts + first_slot;
    return partition_point(bin_count - 1, [&](int32_t bin) {
      return categorical ? own[bin] < value : own[bin] <= value;
    });
  }
};

// Where one feature's codes lie among a dense matrix's bytes.
struct CodeColumn {
  int64_t first_byte;
  int32_t stride;      // from row to row
  int32_t code_bytes;  // 1, 2 or 4

  KINDLING_HOST_DEVICE int64_t byte_of(int64_t row) const { return first_byte + row * stride; }
};

// Features whose histogram one block sums in shared memory. Their codes have one width, and lie in
// a row-major panel of their own, so the block reads nothing that it does not use.
struct FeatureGroup {
  static constexpr int32_t word_bytes = 8;
  static constexpr int32_t most_row_bytes = 32;  // a sector, which is the least that a read moves

  int64_t first_byte;    // of the panel
  int32_t first_member;  // in MatrixView::members
  int32_t member_count;
  int32_t code_bytes;
  int32_t row_bytes;   // 8, 16 or 32
  int32_t lanes;       // member_count, rounded up to a power of two
  int32_t cell_count;  // `lanes` for each code. Zero for one feature that shared memory cannot hold
};

// A DeviceMatrix's arrays.
struct MatrixView {
  const FeatureBins* features;

  // Dense.
  const FeatureGroup* groups;
  const int32_t* members;  // the features, group by group
  uint8_t* codes;

  // Sparse, or else null.
  const int64_t* row_offsets;
  int32_t* slots;  // of each row's present values, ascending

  KINDLING_HOST_DEVICE bool is_sparse() const { return row_offsets != nullptr; }

  // It reads the whole word around the code, so that no branch stands between a thread's loads.
  KINDLING_HOST_DEVICE uint32_t dense_code(const CodeColumn& column, int64_t row) const {
    const auto byte = static_cast<uint64_t>(column.byte_of(row));
    const uint32_t word = reinterpret_cast<const uint32_t*>(codes)[byte / 4];
    return (word >> (8 * (byte % 4))) & (~0U >> (32 - 8 * column.code_bytes));
  }

  KINDLING_HOST_DEVICE uint32_t sparse_code(const FeatureBins& bins, int64_t row) const {
    const int32_t* own = slots + row_offsets[row];
    const auto count = static_cast<int32_t>(row_offsets[row + 1] - row_offsets[row]);
    const int32_t found =
        partition_point(count, [&](int32_t entry) { return own[entry] < bins.first_slot; });
    const int32_t code = found < count ? own[found] - bins.first_slot : bins.code_count;
    return code < bins.code_count ? code : bins.code_count - 1;
  }
};

}  // namespace kindling::cuda
