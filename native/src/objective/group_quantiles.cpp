// A radix selection for all groups at once. Each pass counts the weight under every value of the
// next digit of the rows' sort keys, and each group keeps the digit where its quantile lies.
// Workers exchange only those counts, which are integers.
#include "objective/group_quantiles.h"

#include <cmath>
#include <numeric>

#include "math/scalar.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

constexpr int32_t key_bits = 32;
constexpr int64_t no_key = INT64_MAX;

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
  QuantileSearch(Span<const float> values, const RowGroups& groups, float alpha,
                 const Targets& targets, const Context& context)
      : values_(values),
        groups_(groups),
        alpha_(alpha),
        targets_(targets),
        context_(context),
        digit_bits_(groups.count <= most_groups_by_byte ? 8 : 2),
        weight_scale_(scale_to_integers(total_weight(targets, context))),
        selections_(groups.count) {}

  std::vector<float> run() {
    const int64_t digits = int64_t{1} << digit_bits_;
    for (int32_t shift = key_bits - digit_bits_; shift >= 0; shift -= digit_bits_) {
      const std::vector<int64_t> weights = weigh_digits(shift);
      for (int32_t group = 0; group < groups_.count; ++group) {
        choose_digit({weights.data() + group * digits, digits}, selections_[group]);
      }
    }
    const std::vector<int64_t> next_keys = find_next_keys();
    std::vector<float> quantiles(groups_.count);
    for (int32_t group = 0; group < groups_.count; ++group) {
      const Selection& selection = selections_[group];
      if (selection.total == 0) continue;
      const bool is_interval = next_keys[group] != no_key &&
                               static_cast<double>(selection.through) <= needed(selection, +1);
      const double lower = value_of(selection.prefix);
      const double upper = is_interval ? value_of(next_keys[group]) : lower;
      quantiles[group] = static_cast<float>((lower + upper) / 2);
    }
    return quantiles;
  }

 private:
  // A power of two that keeps the total below 2^61.
  static double scale_to_integers(double total) {
    int exponent = 0;
    std::frexp(total, &exponent);
    return std::ldexp(1.0, 61 - exponent);
  }

  static float value_of(uint64_t key) { return math::from_sort_key(static_cast<uint32_t>(key)); }

  double needed(const Selection& selection, int32_t side) const {
    return static_cast<double>(selection.total) * alpha_ * (1 + side * alpha_tolerance);
  }

  int64_t weight_of(int64_t row) const {
    return static_cast<int64_t>(targets_.weight(row) * weight_scale_);
  }

  // Calls visit(row, group, key, own) with each thread's own `size` integers, and reduces those.
  template <typename Visit>
  std::vector<int64_t> reduce_rows(int64_t size, Reduction reduction, const Visit& visit) const {
    const bool is_sum = reduction == Reduction::sum;
    const std::vector<int64_t> neutral(size, is_sum ? 0 : no_key);
    std::vector<std::vector<int64_t>> by_thread(context_.executor.thread_count());
    context_.executor.run_blocks(
        values_.size(), 4 * block_rows, [&](int64_t begin, int64_t end, int32_t thread) {
          std::vector<int64_t>& own = by_thread[thread];
          if (own.empty()) own = neutral;
          for (int64_t row = begin; row < end; ++row) {
            visit(row, groups_.of(row), uint64_t{math::to_sort_key(values_[row])}, own.data());
          }
        });
    std::vector<int64_t> all = neutral;
    for (const std::vector<int64_t>& own : by_thread) {
      for (size_t index = 0; index < own.size(); ++index) {
        all[index] = is_sum ? all[index] + own[index] : std::min(all[index], own[index]);
      }
    }
    context_.communicator.allreduce(all, reduction);
    return all;
  }

  std::vector<int64_t> weigh_digits(int32_t shift) const {
    const int32_t bits = digit_bits_;
    const int64_t digits = int64_t{1} << bits;
    return reduce_rows(groups_.count * digits, Reduction::sum,
                       [&](int64_t row, int32_t group, uint64_t key, int64_t* weights) {
                         if (key >> (shift + bits) != selections_[group].prefix) return;
                         weights[group * digits + ((key >> shift) & (digits - 1))] +=
                             weight_of(row);
                       });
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

  // Each group's least key above the selected one.
  std::vector<int64_t> find_next_keys() const {
    return reduce_rows(
        groups_.count, Reduction::minimum,
        [&](int64_t row, int32_t group, uint64_t key, int64_t* least) {
          const bool follows = (key > selections_[group].prefix) & (weight_of(row) > 0);
          least[group] = std::min(least[group], follows ? static_cast<int64_t>(key) : no_key);
        });
  }

  Span<const float> values_;
  RowGroups groups_;
  float alpha_;
  const Targets& targets_;
  const Context& context_;
  int32_t digit_bits_;
  double weight_scale_;
  std::vector<Selection> selections_;
};

}  // namespace

std::vector<float> group_quantiles(Span<const float> values, const RowGroups& groups, float alpha,
                                   const Targets& targets, const Context& context) {
  return QuantileSearch(values, groups, alpha, targets, context).run();
}

}  // namespace kindling
