#include "data/binner.h"

#include <array>

#include "common/copy_strided.h"
#include "common/count_reached.h"
#include "data/register_search.h"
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

// Whether the categories are 0, 1, 2 and so on, so that a value is its own code.
bool has_every_category(Span<const float> categories) {
  return !categories.empty() &&
         categories[categories.size() - 1] == static_cast<float>(categories.size() - 1);
}

void bin_as_own_codes(int64_t bins, uint32_t missing_code, const float* values, int64_t count,
                      uint32_t* codes) {
  const auto largest = static_cast<float>(bins - 1);
  for (int64_t index = 0; index < count; ++index) {
    const float value = values[index];
    const float bounded = std::min(value > 0 ? value : 0, largest);
    const auto whole = static_cast<int32_t>(bounded);
    const uint32_t rounded_up = whole + (static_cast<float>(whole) < bounded ? 1 : 0);
    codes[index] = value != value ? missing_code : rounded_up;
  }
}

// Calls bin(adjacent values, count, codes) for a part at a time. Plain loads are quicker than a
// gather instruction on many processors.
template <typename Bin>
void bin_adjacent(const float* values, int64_t stride, int64_t count, uint32_t* codes,
                  const Bin& bin) {
  if (stride == 1) return bin(values, count, codes);
  std::array<float, 512> part;
  for (int64_t first = 0; first < count; first += size_of(part)) {
    const int64_t size = std::min(size_of(part), count - first);
    copy_strided(values + first * stride, stride, size, part.data());
    bin(part.data(), size, codes + first);
  }
}

}  // namespace

Binner::Binner(const Cuts& cuts, InstructionSet set)
    : cuts_(cuts), set_(set), table_starts_(cuts.feature_count(), -1) {
  if (set == InstructionSet::portable) return;
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    const int32_t bins = cuts.bin_count(feature);
    if (cuts.is_categorical(feature) || bins == 0 || bins > fan_out * fan_out) continue;
    table_starts_[feature] = size_of(tables_);
    (set == InstructionSet::avx512 ? append_search_tree : append_table)(cuts.values(feature),
                                                                        tables_);
  }
}

void Binner::bin(int32_t feature, const float* values, int64_t stride, int64_t count,
                 uint32_t* codes) const {
  const uint32_t missing_code = cuts_.code_count(feature) - 1;
  const Span<const float> cuts = cuts_.values(feature);
  if (cuts_.is_categorical(feature) && has_every_category(cuts)) {
    return bin_adjacent(values, stride, count, codes, [&](auto... part) {
      run_vectorised(set_, [&] { bin_as_own_codes(cuts.size(), missing_code, part...); });
    });
  }
#if defined(KINDLING_INTRINSICS)
  if (const int64_t start = table_starts_[feature]; start >= 0) {
    const float* table = tables_.data() + start;
#if defined(KINDLING_X86)
    if (set_ == InstructionSet::avx512) {
      return bin_adjacent(values, stride, count, codes, [&](auto... part) {
        search_in_registers(table, cuts.size(), missing_code, part...);
      });
    }
#endif
    return bin_by_table(table, missing_code, values, stride, count, codes);
  }
#endif
  int64_t done = 0;
  if (!cuts_.is_categorical(feature)) {
    done = bin_portable(cuts, missing_code, values, stride, count, codes);
  }
  for (; done < count; ++done) codes[done] = cuts_.code(feature, values[done * stride]);
}

}  // namespace kindling
