// A radix selection for all groups at once. Each pass counts the weight under every value of the
// next digit of the rows' sort keys, and each group keeps the digit where its quantile lies.
// Workers exchange only those counts, which are integers.
#include "objective/group_quantiles.h"

#include <numeric>

#include "math/scalar.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

constexpr int32_t key_bits = 32;

// With more groups, the counts of a whole byte would outgrow the rows.
constexpr int32_t most_groups_by_byte = 1024;

// Alpha is a float, and 0.1F of a hundred rows must count as exactly ten.
constexpr double alpha_tolerance = 0x1p-23;

// What is known of one group's quantile.
struct Selection {
  uint64_t prefix = 0;  // the digits of its key so far
  int64_t below = 0;    // the weight of smaller prefixes
  int64_t through = 0;  // that, and the weight of this one
  int64_t total = 0;
};

class QuantileSearch {
 public:
  QuantileSearch(const GroupedResiduals& residuals, float alpha)
      : residuals_(residuals),
        alpha_(alpha),
        digit_bits_(residuals.group_count <= most_groups_by_byte ? 8 : 2),
        weight_scale_(scale_to_integers(residuals.total_weight)),
        selections_(residuals.group_count) {}

  std::vector<float> run() {
    const int64_t digits = int64_t{1} << digit_bits_;
    for (int32_t shift = key_bits - digit_bits_; shift >= 0; shift -= digit_bits_) {
      const std::vector<int64_t> weights = reduce(DigitWeights{weight_scale_, shift, digit_bits_});
      for (int32_t group = 0; group < residuals_.group_count; ++group) {
        choose_digit({weights.data() + group * digits, digits}, selections_[group]);
      }
    }
    const std::vector<int64_t> next_keys = reduce(NextKey{weight_scale_});
    std::vector<float> quantiles(residuals_.group_count);
    for (int32_t group = 0; group < residuals_.group_count; ++group) {
      const Selection& selection = selections_[group];
      if (selection.total == 0) continue;
      const bool is_interval =
          next_keys[group] != 0 && static_cast<double>(selection.through) <= needed(selection, +1);
      const double lower = value_of(selection.prefix);
      const double upper = is_interval ? value_of(NextKey::flip(next_keys[group])) : lower;
      quantiles[group] = static_cast<float>((lower + upper) / 2);
    }
    return quantiles;
  }

 private:
  static float value_of(uint64_t key) { return math::from_sort_key(static_cast<uint32_t>(key)); }

  double needed(const Selection& selection, int32_t side) const {
    return static_cast<double>(selection.total) * alpha_ * (1 + side * alpha_tolerance);
  }

  // Each group's key is its prefix.
  std::vector<int64_t> reduce(const ResidualPass& pass) const {
    std::vector<uint32_t> prefixes;
    prefixes.reserve(selections_.size());
    for (const Selection& selection : selections_) prefixes.push_back(selection.prefix);
    return residuals_.reduce(pass, prefixes);
  }

  // The least digit with any weight at which the cumulative weight is enough.
  void choose_digit(Span<const int64_t> weights, Selection& selection) const {
    if (selection.total == 0) {
      selection.total = std::accumulate(weights.begin(), weights.end(), int64_t{0});
    }
    const double enough = needed(selection, -1);
    int64_t chosen = 0;
    selection.through = selection.below;
    for (int64_t digit = 0; digit < weights.size(); ++digit) {
      if (weights[digit] == 0) continue;
      chosen = digit;
      selection.below = selection.through;
      selection.through += weights[digit];
      if (static_cast<double>(selection.through) >= enough) break;
    }
    selection.prefix = (selection.prefix << digit_bits_) + chosen;
  }

  const GroupedResiduals& residuals_;
  float alpha_;
  int32_t digit_bits_;
  double weight_scale_;
  std::vector<Selection> selections_;
};

}  // namespace

std::vector<float> group_quantiles(const GroupedResiduals& residuals, float alpha) {
  return QuantileSearch(residuals, alpha).run();
}

}  // namespace kindling
