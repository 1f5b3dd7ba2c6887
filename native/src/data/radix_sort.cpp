#include "data/radix_sort.h"

#include <algorithm>
#include <array>
#include <utility>

#include "common/read_ahead.h"

namespace kindling {
namespace {

constexpr int32_t digit_bits = 11;
constexpr int32_t digit_count = 3;

// For fewer, clearing and summing the counts would take longer than comparing the keys.
constexpr int64_t fewest_radix_keys = 256;

using Counts = std::array<uint32_t, 1 << digit_bits>;

uint32_t digit_of(uint32_t key, int32_t digit) {
  return (key >> (digit * digit_bits)) & ((1 << digit_bits) - 1);
}

struct Arrays {
  uint32_t* keys;
  uint32_t* payloads;
};

void scatter(Arrays from, Arrays to, int64_t size, int32_t digit, Counts& counts) {
  // An exclusive prefix sum turns each digit's count into its first position.
  uint32_t position = 0;
  for (uint32_t& count : counts) {
    const uint32_t keys_with_digit = std::exchange(count, position);
    position += keys_with_digit;
  }

  // A key's place comes from a load that depends on the key, so each step has its own loop.
  constexpr int64_t block = 256;
  std::array<uint32_t, block> targets;
  for (int64_t first = 0; first < size; first += block) {
    const int64_t count = std::min(block, size - first);
    read_ahead(
        count, [&](int64_t index) { return digit_of(from.keys[first + index], digit); },
        [&](int64_t index, uint32_t value) { targets[index] = counts[value]++; });
    const auto move = [&](const uint32_t* values, uint32_t* output) {
      read_ahead(
          count, [&](int64_t index) { return targets[index]; },
          [&](int64_t index, uint32_t target) { output[target] = values[first + index]; });
    };
    move(from.keys, to.keys);
    if (from.payloads != nullptr) move(from.payloads, to.payloads);
  }
}

void sort_by_comparison(Span<uint32_t> keys, uint32_t* payloads) {
  if (payloads == nullptr) return std::sort(keys.begin(), keys.end());
  std::array<uint64_t, fewest_radix_keys> pairs;
  for (int64_t index = 0; index < keys.size(); ++index) {
    pairs[index] = uint64_t{keys[index]} << 32 | payloads[index];
  }
  std::sort(pairs.begin(), pairs.begin() + keys.size());
  for (int64_t index = 0; index < keys.size(); ++index) {
    keys[index] = static_cast<uint32_t>(pairs[index] >> 32);
    payloads[index] = static_cast<uint32_t>(pairs[index]);
  }
}

}  // namespace

void radix_sort(Span<uint32_t> keys, uint32_t* payloads, Buffer<uint32_t>& spare) {
  const int64_t size = keys.size();
  if (size < fewest_radix_keys) return sort_by_comparison(keys, payloads);
  std::array<Counts, digit_count> counts{};
  read_ahead(
      size, [&](int64_t index) { return keys[index]; },
      [&](int64_t, uint32_t key) {
        for (int32_t digit = 0; digit < digit_count; ++digit) ++counts[digit][digit_of(key, digit)];
      });

  spare.ensure(payloads == nullptr ? size : 2 * size);
  Arrays from{keys.data(), payloads};
  Arrays to{spare.data(), payloads == nullptr ? nullptr : spare.data() + size};
  for (int32_t digit = 0; digit < digit_count; ++digit) {
    // Small integers, the commonest features, share their low digits.
    if (counts[digit][digit_of(from.keys[0], digit)] == size) continue;
    scatter(from, to, size, digit, counts[digit]);
    std::swap(from, to);
  }
  if (from.keys == keys.data()) return;
  std::copy_n(from.keys, size, keys.data());
  if (payloads != nullptr) std::copy_n(from.payloads, size, payloads);
}

}  // namespace kindling
