#include "data/binner.h"

#include <array>

#include "common/count_reached.h"
#include "math/bits.h"

namespace kindling {
namespace {

// A table is a two-level search tree over up to 256 bins: the last cut of each group of 16, and
// then the groups. It is padded with NaN, which no value reaches.
constexpr int64_t fan_out = 16;

void append_table(Span<const float> cuts, std::vector<float>& tables) {
  const auto inner_cut = [&](int64_t index) {
    return index + 1 < cuts.size() ? cuts[index] : std::numeric_limits<float>::quiet_NaN();
  };
  for (int64_t group = 1; group <= fan_out; ++group)
    tables.push_back(inner_cut(group * fan_out - 1));
  const int64_t padded = (cuts.size() + fan_out - 1) / fan_out * fan_out;
  for (int64_t index = 0; index < padded; ++index) tables.push_back(inner_cut(index));
}

#if defined(KINDLING_INTRINSICS)
KINDLING_INTRINSICS void bin_by_table(const float* table, uint32_t missing_code,
                                      const float* values, int64_t stride, int64_t count,
                                      uint32_t* codes) {
  for (int64_t index = 0; index < count; ++index) {
    const float value = values[index * stride];
    const uint32_t first = count_reached(table, value) * fan_out;
    const uint32_t code = first + count_reached(table + fan_out + first, value);
    const bool is_missing = value != value;  // which reaches no cut, so its `code` is zero
    codes[index] = code + value_or_zero(is_missing, missing_code);
  }
}
#endif

// Eight interleaved binary searches: each is a chain of dependent loads, and the chains overlap.
// The steps depend only on the number of cuts, so nothing branches. Returns how many it binned.
int64_t bin_portable(Span<const float> cuts, uint32_t missing_code, const float* values,
                     int64_t stride, int64_t count, uint32_t* codes) {
  constexpr int64_t lanes = 8;
  for (int64_t first = 0; first + lanes <= count; first += lanes) {
    std::array<float, lanes> value;
    std::array<uint32_t, lanes> code{};
    for (int64_t lane = 0; lane < lanes; ++lane) value[lane] = values[(first + lane) * stride];
    for (uint32_t remaining = cuts.size(); remaining > 1; remaining -= remaining / 2) {
      const uint32_t half = remaining / 2;
      for (int64_t lane = 0; lane < lanes; ++lane) {
        const bool is_in_upper_half = value[lane] >= cuts[code[lane] + half - 1];
        code[lane] += value_or_zero(is_in_upper_half, half);
      }
    }
    for (int64_t lane = 0; lane < lanes; ++lane) {
      codes[first + lane] = std::isnan(value[lane]) ? missing_code : code[lane];
    }
  }
  return count - count % lanes;
}

}  // namespace

Binner::Binner(const Cuts& cuts, InstructionSet set)
    : cuts_(cuts), table_starts_(cuts.feature_count(), -1) {
  if (set == InstructionSet::portable) return;
  tables_.reserve(cuts.slot_count() + 2 * fan_out * cuts.feature_count());
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    const int32_t bins = cuts.bin_count(feature);
    if (cuts.is_categorical(feature) || bins == 0 || bins > fan_out * fan_out) continue;
    table_starts_[feature] = size_of(tables_);
    append_table(cuts.values(feature), tables_);
  }
}

void Binner::bin(int32_t feature, const float* values, int64_t stride, int64_t count,
                 uint32_t* codes) const {
  const uint32_t missing_code = cuts_.code_count(feature) - 1;
#if defined(KINDLING_INTRINSICS)
  if (const int64_t start = table_starts_[feature]; start >= 0) {
    return bin_by_table(tables_.data() + start, missing_code, values, stride, count, codes);
  }
#endif
  int64_t done = 0;
  if (!cuts_.is_categorical(feature)) {
    done = bin_portable(cuts_.values(feature), missing_code, values, stride, count, codes);
  }
  for (; done < count; ++done) codes[done] = cuts_.code(feature, values[done * stride]);
}

}  // namespace kindling
