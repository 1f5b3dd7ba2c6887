#pragma once

#include "common/instruction_set.h"
#include "common/span.h"
#include "math/device.h"

namespace kindling {

// A sum of doubles that is never rounded, and so cannot depend on the order of its terms.
//
// It is one long fixed-point number whose unit is the smallest double. Each 64-bit word holds a
// 28-bit digit, which leaves room for 2^35 terms before any carry. Sums combine by adding their
// words, be it in `merge`, in an allreduce or with atomics.
class ExactSum {
  static constexpr int32_t digit_bits = 28;
  static constexpr int32_t digit_count = 77;

 public:
  // After the digits come counts of the terms that are +infinity, -infinity and NaN.
  static constexpr int32_t word_count = digit_count + 3;

  ExactSum() = default;
  explicit ExactSum(const int64_t* words) { memcpy(words_, words, sizeof words_); }

  // Calls add_to(word, amount) for each word that the term changes.
  template <typename AddTo>
  KINDLING_HOST_DEVICE static void spread(double term, const AddTo& add_to) {
    constexpr uint64_t leading_one = uint64_t{1} << 52;
    constexpr uint64_t digit_mask = (uint64_t{1} << digit_bits) - 1;
    const auto bits = bit_cast<uint64_t>(term);
    const uint32_t exponent = (bits >> 52) & 0x7FF;
    const uint64_t fraction = bits & (leading_one - 1);
    if (exponent == 0x7FF) {
      add_to(digit_count + (fraction != 0 ? 2 : static_cast<int32_t>(bits >> 63)), int64_t{1});
      return;
    }
    const uint64_t normal = exponent != 0 ? 1 : 0;
    const uint64_t significand = fraction | normal << 52;
    const auto position = static_cast<uint32_t>(exponent - normal);
    const auto word = static_cast<int32_t>(position / digit_bits);
    const uint32_t shift = position % digit_bits;
    const uint64_t upper = significand >> (digit_bits - shift);
    const int64_t sign = 1 - 2 * static_cast<int64_t>(bits >> 63);
    add_to(word, sign * static_cast<int64_t>((significand << shift) & digit_mask));
    add_to(word + 1, sign * static_cast<int64_t>(upper & digit_mask));
    add_to(word + 2, sign * static_cast<int64_t>(upper >> digit_bits));
  }

  KINDLING_HOST_DEVICE void add(double term) {
    spread(term, [this](int32_t word, int64_t amount) { words_[word] += amount; });
  }

  // The same as adding each of up to max_batch terms, but several times as fast. It overwrites
  // them.
  static constexpr int32_t max_batch = 4096;
  void add_batch(Span<double> terms, InstructionSet set);

  // Also carries, which makes room for 2^35 more terms or merged sums.
  void merge(const ExactSum& other);

  // The nearest double. Infinite and NaN terms act as they do in floating point.
  double value() const;

  KINDLING_HOST_DEVICE int64_t* words() { return words_; }

 private:
  void carry();

  int64_t words_[word_count] = {};
};

}  // namespace kindling
