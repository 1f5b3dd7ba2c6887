#pragma once

#include <vector>

#include "common/context.h"
#include "data/binned_matrix.h"
#include "tree/histogram_layout.h"

namespace kindling {

// Features that are summed and then searched together, while their sums are in cache.
struct Section {
  // A light node has so few rows that summing them costs less than fetching a histogram. It keeps
  // none, and both its children are summed from their rows.
  bool is_light(int64_t rows) const { return rows <= most_light_rows; }

  HistogramLayout::Range places;
  int32_t first_slot;
  int32_t slots;
  int32_t first_column;  // of the panel of bytes, whose sums go through tiles
  int32_t end_column;
  bool has_untiled;  // features with wider codes, or in sparse rows
  double updates_per_row;
  int64_t most_light_rows;
  int32_t affordable_copies;  // of its sums
};

// They cover the layout in order. They depend on the threads, and change no sum.
std::vector<Section> divide_into_sections(const BinnedMatrix& matrix, const HistogramLayout& layout,
                                          int64_t rows, const Context& context);

}  // namespace kindling
