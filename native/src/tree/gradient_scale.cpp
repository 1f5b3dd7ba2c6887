#include "tree/gradient_scale.h"

#include <algorithm>
#include <cmath>

#include "common/error.h"

namespace kindling {
namespace {

constexpr int64_t fewest_narrow_rows = 1 << 14;
constexpr int64_t most_narrow_rows = int64_t{1} << (sum_bits - 1 - GradientScale::narrow_bits);

// A value is coarse if it comes out below 2^coarse_bits. At most one in coarse_share may be, and
// only as the tail of the others: if they outnumber the values in the next coarse_bits binades,
// they are a group of their own, such as rows of small weight, which the tree would not see.
constexpr int32_t coarse_bits = 4;
constexpr int64_t coarse_share = 32;

constexpr int32_t bias = ExponentHistogram::bias;

class Magnitudes {
 public:
  explicit Magnitudes(const int64_t* counts) {
    for (int32_t field = 1; field < ExponentHistogram::buckets; ++field) {
      if (counts[field] == 0) continue;
      count_ += counts[field];
      largest_field_ = field;
      sum_bound_ += std::ldexp(static_cast<double>(counts[field]), field - bias);
    }
    const int32_t last_coarse = largest_field_ - GradientScale::narrow_bits + coarse_bits;
    for (int32_t field = 1; field <= last_coarse + coarse_bits; ++field) {
      int64_t& count = field <= last_coarse ? coarse_ : nearly_coarse_;
      count += counts[field];
    }
  }

  int64_t count() const { return count_; }
  bool is_finite() const { return largest_field_ < ExponentHistogram::buckets - 1; }
  bool suits_narrow() const {
    return count_ <= most_narrow_rows && coarse_ <= std::min(count_ / coarse_share, nearly_coarse_);
  }

  double scale(bool narrow) const {
    if (count_ == 0) return 1;
    int sum_exponent = 0;
    std::frexp(sum_bound_, &sum_exponent);
    const int32_t exponent =
        narrow ? GradientScale::narrow_bits - (largest_field_ - bias) : sum_bits - 1 - sum_exponent;
    return std::ldexp(1.0, std::min(exponent, bias));  // keeps uncounted values below one
  }

 private:
  int64_t count_ = 0;
  int64_t coarse_ = 0;
  int64_t nearly_coarse_ = 0;
  int32_t largest_field_ = 0;
  double sum_bound_ = 0;
};

}  // namespace

GradientScale choose_gradient_scale(const ExponentHistogram& exponents) {
  const Magnitudes gradients(exponents.gradients);
  const Magnitudes hessians(exponents.hessians);
  if (!gradients.is_finite() || !hessians.is_finite()) {
    fail_at(-1, -1, "A ", gradients.is_finite() ? "hessian" : "gradient",
            " is not finite. The labels or weights may be too large for this objective, or the "
            "training has diverged: lower eta, or set max_delta_step.");
  }
  const bool narrow =
      hessians.count() >= fewest_narrow_rows && gradients.suits_narrow() && hessians.suits_narrow();
  return {gradients.scale(narrow), hessians.scale(narrow), narrow};
}

}  // namespace kindling
