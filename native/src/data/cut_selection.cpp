#include "data/cut_selection.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "math/scalar.h"

namespace kindling {
namespace {

// The last cut parts present values from missing ones, however large they come later. It is finite
// if it can be, since few readers of JSON take an infinity.
float cut_above(float maximum) {
  constexpr float largest = std::numeric_limits<float>::max();
  return maximum == largest ? std::numeric_limits<float>::infinity() : largest;
}

}  // namespace

std::vector<float> cut_between_values(Span<const uint32_t> starts, uint32_t maximum) {
  std::vector<float> cuts(starts.size());
  std::transform(starts.begin() + 1, starts.end(), cuts.begin(), math::from_sort_key);
  cuts.back() = cut_above(math::from_sort_key(maximum));
  return cuts;
}

// XGBoost has a bin for every code up to the largest, and the empty ones affect its splits. So does
// this, unless the codes are so scattered that the empty bins would outnumber the rest.
std::vector<float> list_categories(Span<const uint32_t> distinct) {
  std::vector<float> codes(distinct.size());
  std::transform(distinct.begin(), distinct.end(), codes.begin(), math::from_sort_key);
  const int64_t range = static_cast<int64_t>(codes.back()) + 1;
  if (range <= std::max<int64_t>(4096, 2 * distinct.size())) {
    codes.resize(range);
    std::iota(codes.begin(), codes.end(), 0.0F);
  }
  return codes;
}

}  // namespace kindling
