#include "numeric/checked_source.h"

#include <algorithm>
#include <cmath>

#include "common/error.h"

namespace kindling::numeric {
namespace {

// Offsets that are out of range are left for the Batch to refuse.
void check_stored_values(const KindlingBatch& view, int64_t first_row) {
  const auto place = [&](int64_t row) {
    return std::max<int64_t>(0, std::min(view.row_offsets[row], view.value_count));
  };
  for (int64_t row = 0; row < view.row_count; ++row) {
    for (int64_t entry = place(row), end = place(row + 1); entry < end; ++entry) {
      const float value = view.values[entry];
      const int32_t column = view.column_indices[entry];
      if ((std::isnan(value) || value == view.missing) && column < view.column_count) {
        refuse_missing(first_row + row, column);
      }
    }
  }
}

}  // namespace

void refuse_missing(int64_t row, int64_t column) {
  fail_at(row, column,
          "The value is missing, but this model needs every feature. Fill it in or drop the row.");
}

CheckedSource::CheckedSource(KindlingBatchReader reader, void* context, int64_t rows,
                             int64_t columns)
    : reader_(reader), context_(context), source_(read, this, rows, columns) {
  require(reader != nullptr, "The batch reader is null.");
}

KindlingRead CheckedSource::read(void* context, int64_t index, KindlingBatch* view) {
  auto& self = *static_cast<CheckedSource*>(context);
  if (index == 0) self.first_row_ = 0;
  const KindlingRead result = self.reader_(self.context_, index, view);
  if (result != KINDLING_READ_BATCH) return result;
  const Batch batch(*view, self.source_.columns(), self.first_row_);
  if (batch.is_sparse()) check_stored_values(*view, self.first_row_);
  self.first_row_ += batch.rows();
  return result;
}

}  // namespace kindling::numeric
