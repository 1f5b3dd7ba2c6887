#pragma once

#include <vector>

#include "cuda/data/matrix_view.h"
#include "cuda/data/row_feed.h"
#include "data/cuts.h"

namespace kindling::cuda {

// How a table's codes lie on the device. It never changes a model.
class Layout {
 public:
  static constexpr int32_t cell_bytes = 8;  // of shared memory, for the sums of one bin

  // Of any layout of the feed's rows. It is exact if they are sparse, or if all codes are bytes.
  static int64_t fewest_bytes(const RowFeed& feed);

  // Takes the form of the feed. It has no copy by column.
  Layout(const Cuts& cuts, const RowFeed& feed, const Device& device);

  // Routing reads one feature of many rows, for which a panel costs a whole sector a row. So a
  // dense matrix repeats its codes column by column, if there is room.
  void add_columns();
  int64_t column_bytes() const;

  int64_t bytes() const;

  int64_t rows;
  int32_t slot_count;
  int32_t shared_cells;  // the most that a block's shared memory holds
  bool sparse;
  int64_t entry_count;  // of the sparse form
  int64_t code_bytes = 0;
  std::vector<FeatureBins> features;
  std::vector<FeatureGroup> groups;
  std::vector<int32_t> members;
  std::vector<CodeColumn> in_panels;    // by feature
  std::vector<CodeColumn> for_routing;  // the same, until there are columns

 private:
  void group_features();
  void add_group(int32_t first_member, int32_t member_count);
  int64_t aligned_bytes(int32_t row_bytes) const;
};

}  // namespace kindling::cuda
