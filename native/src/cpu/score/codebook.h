#pragma once

#include "data/cuts.h"
#include "math/bits.h"
#include "predict/node.h"

namespace kindling {

// std::lower_bound as an index. Its steps depend only on the size, so no branch is mispredicted.
template <typename T>
int32_t count_below(Span<const T> ascending, T value) {
  if (ascending.empty()) return 0;
  int32_t count = 0;
  for (auto remaining = static_cast<int32_t>(ascending.size()); remaining > 1;) {
    const int32_t half = remaining / 2;
    count += value_or_zero(ascending[count + half - 1] < value, half);
    remaining -= half;
  }
  return count + (ascending[count] < value ? 1 : 0);
}

// The codes of one feature in rows that the cuts were not made from. A value's code is its bin, as
// in training. Two more follow the bins, for what training may never have met: one for a missing
// value, and one for an unknown category.
class Codebook {
 public:
  Codebook(const Cuts& cuts, int32_t feature)
      : values_(cuts.values(feature)),
        is_categorical_(cuts.is_categorical(feature)),
        is_coded_(cuts.code_count(feature) > 1 && unknown_code() <= UINT16_MAX) {}

  // False if training cannot split the feature, or if its codes would be as large as its values.
  bool is_coded() const { return is_coded_; }
  bool is_categorical() const { return is_categorical_; }

  int32_t missing_code() const { return static_cast<int32_t>(values_.size()); }
  int32_t unknown_code() const { return missing_code() + 1; }

  // Whether each category up to the largest has a bin, and so is its own code.
  bool has_every_category() const {
    return values_[values_.size() - 1] == static_cast<float>(values_.size() - 1);
  }

  int32_t code_of_category(int32_t category) const {
    if (has_every_category()) return category < missing_code() ? category : unknown_code();
    return find(static_cast<float>(category));
  }

  int32_t code_of(float value) const {
    if (std::isnan(value)) return missing_code();
    if (is_categorical_) return code_of_category(category_code(value));
    const int32_t last_bin = missing_code() - 1;
    const int32_t below = count_below(values_.subspan(0, last_bin), value);
    return std::min(below + (values_[below] == value ? 1 : 0), last_bin);
  }

  // The last cut is above every value but the largest float, which shares the last bin all the
  // same.
  float last_cut() const { return values_[values_.size() - 1]; }

  // How many bins lie below a threshold, or unknown_code() if it is not a cut.
  int32_t bins_below(float threshold) const {
    if (threshold == std::numeric_limits<float>::lowest()) return 0;
    return std::min(find(threshold) + 1, unknown_code());
  }

 private:
  int32_t find(float value) const {
    const int32_t bin = count_below(values_, value);
    return bin < missing_code() && values_[bin] == value ? bin : unknown_code();
  }

  Span<const float> values_;
  bool is_categorical_;
  bool is_coded_;
};

}  // namespace kindling
