#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <variant>

#include "common/context.h"
#include "cpu/score/codebook.h"
#include "data/source.h"

namespace kindling {

// A validation set's features as the codes of their Codebooks, for a page of rows and a feature at
// a time.
class CodedRows {
 public:
  static constexpr int32_t most_page_rows = 4096;

  // A column may be read up to a multiple of this, so that loops have no remainder.
  static constexpr int32_t padding = 64;

  using Column = std::variant<const uint8_t*, const uint16_t*>;

  struct alignas(64) Scratch {
    std::array<uint8_t, most_page_rows> bytes;
    std::array<uint16_t, most_page_rows> shorts;
  };

  virtual ~CodedRows() = default;

  virtual int32_t page_rows() const = 0;

  // Of a feature that is coded. The codes may be in the scratch.
  virtual Column column(int32_t feature, int64_t page, Scratch& scratch) const = 0;

  // Whether some number is not below its feature's last cut, which its code does not show.
  bool reaches_last_cut() const { return reaches_last_cut_; }

 protected:
  std::atomic<bool> reaches_last_cut_{false};
};

// These check every value. They borrow the cuts.

// One or two bytes for each cell.
std::unique_ptr<const CodedRows> code_densely(const Source& source, const Cuts& cuts,
                                              const Context& context);

// At most four bytes for each present value, and twelve for each feature that a page has.
std::unique_ptr<const CodedRows> code_sparsely(const Source& source, const Cuts& cuts,
                                               const Context& context);

// In the form that would be smaller for the training rows.
inline std::unique_ptr<const CodedRows> code_rows(const Source& source, const Cuts& cuts,
                                                  const Context& context) {
  const bool is_sparse = 8 * cuts.entries_per_row() < cuts.feature_count();
  return is_sparse ? code_sparsely(source, cuts, context) : code_densely(source, cuts, context);
}

}  // namespace kindling
