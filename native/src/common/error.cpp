#include "common/error.h"

#include <array>
#include <charconv>
#include <cmath>

namespace kindling {
namespace {

template <typename Number>
std::string shortest_text(Number value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value < 0 ? "-Infinity" : "Infinity";
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

}  // namespace

std::string to_text(float value) { return shortest_text(value); }
std::string to_text(double value) { return shortest_text(value); }

}  // namespace kindling
