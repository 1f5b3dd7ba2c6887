#pragma once

#include <array>
#include <vector>

#include "data/cuts.h"

namespace kindling {

constexpr int32_t codes_in_byte = 256;

// Features that share one code in each row, so that one histogram update serves them all.
struct Bundle {
  enum class Kind {
    // The code is a number whose digits are the features' codes, with the first feature's lowest.
    digits,

    // The features' bins are consecutive, and no row has two. The code counts through them all,
    // and the last code means that the row has none.
    exclusive
  };

  Kind kind;
  std::vector<int32_t> features;
  int32_t code_count;
};

// Packs `features`, which must each fit a byte, into bundles of digits. Those that share a bundle
// have at most `most_codes` between them.
std::vector<Bundle> bundle_as_digits(const Cuts& cuts, std::vector<int32_t> features,
                                     int32_t most_codes);

// Exclusive feature bundling, as in LightGBM but with no conflict allowed.
// Finds the runs of exclusive features, such as a one-hot field, that at least a fifth of the rows
// have. conflicts[f] is the highest feature below f that shares a row with it, or -1.
std::vector<Bundle> bundle_exclusive_runs(const Cuts& cuts, Span<const int32_t> conflicts);

// One feature's own code for each of a bundle's.
using Decoding = std::array<uint8_t, codes_in_byte>;

// One for each of the bundle's features.
std::vector<Decoding> decodings_of(const Bundle& bundle, const Cuts& cuts);

}  // namespace kindling
