#pragma once

#include <memory>
#include <variant>
#include <vector>

#include "data/binned_rows.h"
#include "math/bits.h"

namespace kindling {

// Readers of one column's code for a row.
template <typename Code>
struct DenseColumn {
  uint32_t operator()(uint32_t row) const { return codes[row * stride]; }

  const Code* codes;
  int64_t stride;
};

struct SparseColumn {
  // A binary search of the row's ascending slots for the first that is not below the feature's. Its
  // steps depend only on the row's length, so no branch depends on what the row holds.
  uint32_t operator()(uint32_t row) const {
    const int32_t* found = slots + offsets[row];
    int64_t remaining = offsets[row + int64_t{1}] - offsets[row];
    if (remaining == 0) return missing_code;
    while (remaining > 1) {
      const int64_t half = remaining / 2;
      const bool is_in_upper_half = found[half - 1] < first_slot;
      found += value_or_zero(is_in_upper_half, half);
      remaining -= half;
    }
    // Another feature's slot gives a code past the bins, or a negative one, which wraps past them.
    const auto code = static_cast<uint32_t>(*found - first_slot);
    return std::min<uint32_t>(code, missing_code);
  }

  const int64_t* offsets;
  const int32_t* slots;
  int32_t first_slot;
  int32_t missing_code;
};

using BinnedColumn =
    std::variant<DenseColumn<uint8_t>, DenseColumn<uint16_t>, DenseColumn<uint32_t>, SparseColumn>;

// This worker's features as codes, in host memory. The layout never changes a model.
class BinnedMatrix {
 public:
  BinnedMatrix(const Source& source, std::shared_ptr<const Cuts> cuts, bool compact,
               const Context& context);

  const Cuts& cuts() const { return *cuts_; }
  const BinnedRows& rows() const { return rows_; }

  bool is_sparse() const { return is_sparse_; }

  // Where each feature's bins start in a histogram, and then its length. All workers have the same.
  // A run of a panel's columns has consecutive slots, so features need not be in order.
  Span<const int32_t> first_slots() const { return first_slots_; }
  int32_t slot_count() const { return first_slots_.back(); }
  Span<const int32_t> slot_order() const { return slot_order_; }  // the features that have slots

  // The column that holds a feature which can be split.
  BinnedColumn column(int32_t feature) const;

  // Null if the column's codes are the feature's own.
  const Decoding* decoding(int32_t feature) const;

 private:
  struct Place {
    int32_t column = -1;
    int32_t decoding = -1;
  };

  void add_slots(int32_t feature, int32_t count);

  template <typename Code>
  void place_features(const Panel<Code>& panel);

  std::shared_ptr<const Cuts> cuts_;
  bool is_sparse_;
  std::vector<int32_t> first_slots_;
  std::vector<int32_t> slot_order_;
  BinnedRows rows_;
  std::vector<Place> places_;          // by feature
  std::vector<BinnedColumn> columns_;  // of the panels
  std::vector<Decoding> decodings_;
};

}  // namespace kindling
