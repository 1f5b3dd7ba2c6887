#include "data/binned_matrix.h"

namespace kindling {
namespace {

// An entry takes four bytes and a slower kernel, so it pays only when most cells are missing.
bool suits_sparse_layout(const Cuts& cuts) {
  int64_t present = 0;
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    present += cuts.present_rows(feature);
  }
  return cuts.feature_count() > 32 && present < cuts.weighted_rows() * cuts.feature_count() / 5;
}

}  // namespace

BinnedMatrix::BinnedMatrix(const Source& source, std::shared_ptr<const Cuts> cuts, bool compact,
                           const Context& context)
    : cuts_(std::move(cuts)),
      is_sparse_(suits_sparse_layout(*cuts_)),
      first_slots_(cuts_->feature_count() + 1),
      places_(cuts_->feature_count()) {
  if (is_sparse_) {
    for (int32_t feature = 0; feature < cuts_->feature_count(); ++feature) {
      add_slots(feature, cuts_->bin_count(feature));
    }
    rows_ = bin_sparse(source, *cuts_, first_slots_, compact, context.executor);
  } else {
    rows_ = bin_dense(source, *cuts_, compact, context);
  }
  place_features(rows_.bytes);
  place_features(rows_.shorts);
  place_features(rows_.words);
}

void BinnedMatrix::add_slots(int32_t feature, int32_t count) {
  first_slots_[feature] = slot_count();
  first_slots_.back() += count;
  if (count > 0) slot_order_.push_back(feature);
}

template <typename Code>
void BinnedMatrix::place_features(const Panel<Code>& panel) {
  for (int64_t column = 0; column < panel.width(); ++column) {
    const Bundle& bundle = panel.bundles[column];
    const bool is_shared = bundle.features.size() > 1;
    auto decoding = static_cast<int32_t>(decodings_.size());
    for (const int32_t feature : bundle.features) {
      places_[feature] = {static_cast<int32_t>(columns_.size()), is_shared ? decoding++ : -1};
      if (is_sparse_) continue;
      // Nothing reads the sum of a feature's missing values. Only codes wider than a byte, which
      // index the histogram directly, need a slot to add it to.
      add_slots(feature, sizeof(Code) > 1 ? cuts_->code_count(feature) : cuts_->bin_count(feature));
    }
    if (is_shared) {
      for (const Decoding& own : decodings_of(bundle, *cuts_)) decodings_.push_back(own);
    }
    columns_.push_back(
        panel.is_compact()
            ? DenseColumn<Code>{panel.by_row.data() + panel.offset(column), panel.stride(column)}
            : DenseColumn<Code>{panel.by_column.data() + column * panel.rows, 1});
  }
}

BinnedColumn BinnedMatrix::column(int32_t feature) const {
  if (const int32_t column = places_[feature].column; column >= 0) return columns_[column];
  return SparseColumn{rows_.sparse.offsets.data(), rows_.sparse.slots.data(), first_slots_[feature],
                      cuts_->bin_count(feature)};
}

const Decoding* BinnedMatrix::decoding(int32_t feature) const {
  const int32_t index = places_[feature].decoding;
  return index >= 0 ? &decodings_[index] : nullptr;
}

}  // namespace kindling
