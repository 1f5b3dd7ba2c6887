#include "data/batch.h"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

namespace kindling::testing {
namespace {

struct SparseView {
  bool is_plain() const {
    KindlingBatch view{};
    view.layout = KINDLING_LAYOUT_SPARSE;
    view.row_count = static_cast<int64_t>(offsets.size()) - 1;
    view.column_count = 5;
    view.row_offsets = offsets.data();
    view.column_indices = columns.data();
    view.values = values.data();
    view.value_count = static_cast<int64_t>(values.size());
    view.missing = -1;
    return Batch(view, view.column_count, 0).are_plain(0, view.row_count);
  }

  std::vector<int64_t> offsets{0, 0, 3, 3, 4, 6, 6};
  std::vector<int32_t> columns{0, 2, 3, 3, 1, 4};
  std::vector<float> values{1, 2, 3, 4, 5, 6};
};

TEST(Batch, HasPlainRowsOnlyIfNoEntryNeedsALook) {
  const auto is_plain_with = [](auto array, size_t index, auto item) {
    SparseView view;
    (view.*array)[index] = item;
    return view.is_plain();
  };
  EXPECT_TRUE(SparseView().is_plain());
  for (const float value : {NAN, INFINITY, -INFINITY, -1.0F}) {
    EXPECT_FALSE(is_plain_with(&SparseView::values, 5, value)) << value;
  }
  for (const int32_t column : {-1, 0, 1, 5}) {
    EXPECT_FALSE(is_plain_with(&SparseView::columns, 5, column)) << column;
  }
  EXPECT_FALSE(is_plain_with(&SparseView::offsets, 0, -1));
  EXPECT_FALSE(is_plain_with(&SparseView::offsets, 3, 2));
  EXPECT_FALSE(is_plain_with(&SparseView::offsets, 4, 3));
  EXPECT_FALSE(is_plain_with(&SparseView::offsets, 6, 7));
}

}  // namespace
}  // namespace kindling::testing
