#include "data/cuts.h"

#include "common/error.h"

namespace kindling {

void Cuts::reserve(int64_t features) {
  features_.reserve(features);
  offsets_.reserve(features + 1);
  values_.reserve(features);
}

void Cuts::add_feature(const std::vector<float>& values, bool categorical, int64_t present_rows) {
  values_.insert(values_.end(), values.begin(), values.end());
  if (present_rows < weighted_rows_) values_.push_back(std::numeric_limits<float>::quiet_NaN());
  if (values_.size() > INT32_MAX) {
    fail_at(-1, -1, "The features have more than ", INT32_MAX, " bins in all. Lower max_bin.");
  }
  features_.push_back({present_rows, static_cast<int32_t>(values.size()), categorical});
  offsets_.push_back(static_cast<int32_t>(values_.size()));
}

Cuts Cuts::without(Span<const int32_t> features) const {
  Cuts fewer(weighted_rows_);
  for (int32_t feature = 0; feature < feature_count(); ++feature) {
    if (std::binary_search(features.begin(), features.end(), feature)) {
      fewer.add_feature({}, is_categorical(feature), 0);
    } else {
      fewer.add_feature({values(feature).begin(), values(feature).end()}, is_categorical(feature),
                        present_rows(feature));
    }
  }
  return fewer;
}

double Cuts::entries_per_row() const {
  int64_t entries = 0;
  for (const Feature& feature : features_) entries += feature.present_rows;
  return static_cast<double>(entries) / static_cast<double>(weighted_rows_);
}

}  // namespace kindling
