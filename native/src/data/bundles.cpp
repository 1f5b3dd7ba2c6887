#include "data/bundles.h"

#include <algorithm>
#include <numeric>

namespace kindling {

// Each bundle starts with the largest feature left, and fills up with the smallest.
std::vector<Bundle> bundle_as_digits(const Cuts& cuts, std::vector<int32_t> features,
                                     int32_t most_codes) {
  std::stable_sort(features.begin(), features.end(), [&](int32_t first, int32_t second) {
    return cuts.code_count(first) > cuts.code_count(second);
  });
  std::vector<Bundle> bundles;
  for (size_t largest = 0; largest < features.size(); ++largest) {
    Bundle bundle{Bundle::Kind::digits, {features[largest]}, cuts.code_count(features[largest])};
    while (largest + 1 < features.size() &&
           bundle.code_count * cuts.code_count(features.back()) <= most_codes) {
      bundle.code_count *= cuts.code_count(features.back());
      bundle.features.push_back(features.back());
      features.pop_back();
    }
    bundles.push_back(std::move(bundle));
  }

  // Histograms are then written, and the source is read, nearly in order.
  std::sort(bundles.begin(), bundles.end(), [](const Bundle& first, const Bundle& second) {
    return first.features[0] < second.features[0];
  });
  return bundles;
}

std::vector<Bundle> bundle_exclusive_runs(const Cuts& cuts, Span<const int32_t> conflicts) {
  std::vector<Bundle> bundles;
  for (int32_t first = 0, end = 0; first < cuts.feature_count(); first = end) {
    end = first + 1;
    if (cuts.code_count(first) > codes_in_byte) continue;
    int32_t bins = cuts.bin_count(first);
    int64_t present_rows = cuts.present_rows(first);
    while (end < cuts.feature_count() && conflicts[end] < first &&
           bins + cuts.bin_count(end) < codes_in_byte) {
      bins += cuts.bin_count(end);
      present_rows += cuts.present_rows(end);
      ++end;
    }
    if (5 * present_rows < cuts.weighted_rows()) continue;

    // A lone feature of 256 bins is never missing, and needs no code for that.
    Bundle bundle{Bundle::Kind::exclusive, {}, std::min(bins + 1, codes_in_byte)};
    for (int32_t feature = first; feature < end; ++feature) {
      if (cuts.bin_count(feature) > 0) bundle.features.push_back(feature);
    }
    bundles.push_back(std::move(bundle));
  }
  return bundles;
}

std::vector<Decoding> decodings_of(const Bundle& bundle, const Cuts& cuts) {
  std::vector<Decoding> decodings;
  int32_t place = 1;
  int32_t first_code = 0;
  for (const int32_t feature : bundle.features) {
    Decoding& decoding = decodings.emplace_back();
    if (bundle.kind == Bundle::Kind::digits) {
      for (int32_t code = 0; code < codes_in_byte; ++code) {
        decoding[code] = static_cast<uint8_t>(code / place % cuts.code_count(feature));
      }
      place *= cuts.code_count(feature);
    } else {
      const int32_t bins = cuts.bin_count(feature);
      decoding.fill(static_cast<uint8_t>(bins));
      std::iota(decoding.data() + first_code, decoding.data() + first_code + bins, uint8_t{0});
      first_code += bins;
    }
  }
  return decodings;
}

}  // namespace kindling
