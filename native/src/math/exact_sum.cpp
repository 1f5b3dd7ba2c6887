#include "math/exact_sum.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/scalar.h"

namespace kindling {
namespace {

// Compares bits, so that the loop vectorises and NaN is the largest.
double largest_magnitude(Span<const double> terms) {
  int64_t largest = 0;
  for (const double term : terms) largest = std::max(largest, bit_cast<int64_t>(math::abs(term)));
  return bit_cast<double>(largest);
}

// Takes the nearest multiple of the unit out of each term, and returns the number of units taken.
// Adding 1.5 * 2^52 units rounds to that multiple, and leaves it in the low bits.
int64_t take_units(Span<double> terms, double unit) {
  const double shifter = 0x1.8p52 * unit;
  int64_t units = 0;
  for (double& term : terms) {
    const double shifted = term + shifter;
    units += bit_cast<int64_t>(shifted) - bit_cast<int64_t>(shifter);
    term -= shifted - shifter;
  }
  return units;
}

}  // namespace

// Each pass moves the top 50 bits of the batch into one integer. Ordinary terms need two passes.
void ExactSum::add_batch(Span<double> terms, InstructionSet set) {
  static_assert(max_batch <= int64_t{1} << (62 - 50));
  run_vectorised(set, [&] {
    double largest = largest_magnitude(terms);
    if (!(largest < 0x1p1000)) {
      for (const double term : terms) add(term);
      return;
    }
    while (largest != 0) {
      const double unit = std::ldexp(1.0, std::max(std::ilogb(largest) + 1 - 50, -1074));
      const int64_t units = take_units(terms, unit);
      const int64_t low = units & 0xFFFFFFFF;
      add(static_cast<double>(low) * unit);
      add(static_cast<double>(units - low) * unit);
      largest = largest_magnitude(terms);
    }
  });
}

void ExactSum::merge(const ExactSum& other) {
  for (int32_t word = 0; word < word_count; ++word) words_[word] += other.words_[word];
  carry();
}

// Leaves the sign in the top digit, and every other digit from 0 to 2^digit_bits - 1.
void ExactSum::carry() {
  for (int32_t digit = 0; digit + 1 < digit_count; ++digit) {
    words_[digit + 1] += words_[digit] >> digit_bits;
    words_[digit] &= (int64_t{1} << digit_bits) - 1;
  }
}

double ExactSum::value() const {
  using Limits = std::numeric_limits<double>;
  const bool above = words_[digit_count] != 0;
  const bool below = words_[digit_count + 1] != 0;
  if (words_[digit_count + 2] != 0 || (above && below)) return Limits::quiet_NaN();
  if (above || below) return above ? Limits::infinity() : -Limits::infinity();

  ExactSum magnitude = *this;
  magnitude.carry();
  const bool negative = magnitude.words_[digit_count - 1] < 0;
  if (negative) {
    for (int64_t& word : magnitude.words_) word = -word;
    magnitude.carry();
  }

  // Takes the leading 62 bits. The last is a sticky bit: it is also set if any bit below it is, so
  // that the one rounding to a double is right.
  int32_t digit = digit_count - 1;
  int64_t leading = magnitude.words_[digit];
  while (digit > 0 && leading >> (62 - digit_bits) == 0) {
    leading = (leading << digit_bits) | magnitude.words_[--digit];
  }
  int32_t exponent = digit * digit_bits + Limits::min_exponent - Limits::digits;
  if (digit > 0) {
    int64_t rest = magnitude.words_[--digit];
    for (int32_t bit = digit_bits - 1; leading >> 61 == 0; --bit, --exponent) {
      leading = (leading << 1) | (rest >> bit);
      rest &= (int64_t{1} << bit) - 1;
    }
    while (digit > 0) rest |= magnitude.words_[--digit];
    if (rest != 0) leading |= 1;
  }
  return std::ldexp(static_cast<double>(negative ? -leading : leading), exponent);
}

}  // namespace kindling
