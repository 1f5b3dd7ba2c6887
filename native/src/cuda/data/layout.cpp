#include "cuda/data/layout.h"

#include "cuda/runtime/sizes.h"
#include "math/fixed_point.h"

namespace kindling::cuda {
namespace {

// Two histogram blocks share a multiprocessor, so one can clear or flush while the other adds.
int32_t shared_slots_of(const Device& device) {
  constexpr int32_t reserved_per_block = 1024;  // by the driver, from sm_80 on
  const int32_t bytes = std::min(device.shared_bytes_per_block,
                                 device.shared_bytes_per_multiprocessor / 2 - reserved_per_block);
  return bytes / static_cast<int32_t>(sizeof(GradientSum));
}

FeatureGroup with_feature(FeatureGroup group, int32_t codes) {
  ++group.feature_count;
  group.slot_count += codes;
  group.code_bits = std::max(group.code_bits, codes <= 1 << 8 ? 8 : codes <= 1 << 16 ? 16 : 32);
  group.row_words = static_cast<int32_t>(divide_up(group.feature_count, group.codes_per_word()));
  return group;
}

// A feature with more than most_slots gets a group to itself.
std::vector<FeatureGroup> group_features(const Cuts& cuts, int32_t most_slots, int32_t most_words) {
  std::vector<FeatureGroup> groups{FeatureGroup{}};
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    const FeatureGroup last = groups.back();
    const FeatureGroup wider = with_feature(last, cuts.code_count(feature));
    if (feature == 0 || (wider.slot_count <= most_slots && wider.row_words <= most_words)) {
      groups.back() = wider;
    } else {
      const FeatureGroup empty{feature, 0, cuts.first_slot(feature),        0,
                               0,       0, last.first_word + last.row_words};
      groups.push_back(with_feature(empty, cuts.code_count(feature)));
    }
  }
  return groups;
}

}  // namespace

Layout::Layout(const Cuts& cuts, const Device& device)
    : shared_slots(shared_slots_of(device)),
      groups(group_features(cuts, shared_slots, FeatureGroup::most_row_words)) {
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    entries_per_row += static_cast<double>(cuts.present_rows(feature));
  }
  entries_per_row /= static_cast<double>(std::max<int64_t>(cuts.weighted_rows(), 1));
  sparse = entries_per_row * sizeof(int32_t) + sizeof(int64_t) <
           static_cast<double>(row_words()) * sizeof(uint32_t);

  if (sparse) {
    // Each group reads whole rows. Beyond a few passes, one pass with global atomics costs less.
    constexpr size_t most_passes = 4;
    groups = group_features(cuts, shared_slots, INT32_MAX);
    if (groups.size() > most_passes) groups = group_features(cuts, INT32_MAX, INT32_MAX);
  }
  for (int32_t group = 0; group < size_of(groups); ++group) {
    for (int32_t index = 0; index < groups[group].feature_count; ++index) {
      const int32_t feature = groups[group].first_feature + index;
      features.push_back({cuts.first_slot(feature), cuts.bin_count(feature),
                          cuts.code_count(feature), group, cuts.is_categorical(feature)});
    }
  }
}

}  // namespace kindling::cuda
