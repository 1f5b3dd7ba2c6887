#include "cpu/train/exponent_counts.h"

#include <algorithm>
#include <array>

#include "math/fixed_point.h"

namespace kindling {
namespace {

// A block's values have few exponents between them. So rather than increment a counter for each
// value, this compares all the block's exponents with each of those, a vector of bytes at a time.
constexpr int64_t exponent_lanes = 64;
constexpr int64_t exponent_block = 32 * exponent_lanes;  // no lane's count passes a byte

using Exponents = std::array<uint8_t, exponent_block>;

int32_t count_equal(const Exponents& exponents, int64_t padded_count, uint8_t exponent) {
  std::array<uint8_t, exponent_lanes> lanes{};
  for (int64_t first = 0; first < padded_count; first += exponent_lanes) {
    for (int64_t lane = 0; lane < exponent_lanes; ++lane) {
      lanes[lane] += exponents[first + lane] == exponent ? 1 : 0;
    }
  }
  uint16_t count = 0;
  for (const uint8_t lane : lanes) count += lane;
  return count;
}

int32_t count_block(Span<const float> values, int64_t* counts) {
  alignas(64) Exponents exponents;
  for (int64_t index = 0; index < values.size(); ++index) {
    exponents[index] = static_cast<uint8_t>(ExponentHistogram::exponent_of(values[index]));
  }
  const int64_t padded = (values.size() + exponent_lanes - 1) / exponent_lanes * exponent_lanes;
  std::fill(exponents.begin() + values.size(), exponents.begin() + padded, 0);

  // Zeros are common, and far below the rest, so they are counted as what is left.
  uint8_t highest = 0;
  uint8_t below_lowest = UINT8_MAX;
  for (int64_t index = 0; index < padded; ++index) {
    highest = std::max(highest, exponents[index]);
    below_lowest = std::min(below_lowest, static_cast<uint8_t>(exponents[index] - 1));
  }
  int64_t zeros = values.size();
  for (int32_t exponent = below_lowest + 1; exponent <= highest; ++exponent) {
    const int32_t count = count_equal(exponents, padded, static_cast<uint8_t>(exponent));
    counts[exponent] += count;
    zeros -= count;
  }
  counts[0] += zeros;
  return highest;
}

}  // namespace

int32_t count_exponents(Span<const float> values, InstructionSet set, int64_t* counts) {
  int32_t highest = 0;
  run_vectorised(set, [=, &highest] {
    for (int64_t first = 0; first < values.size(); first += exponent_block) {
      const auto block = values.subspan(first, std::min(exponent_block, values.size() - first));
      highest = std::max(highest, count_block(block, counts));
    }
  });
  return highest;
}

}  // namespace kindling
