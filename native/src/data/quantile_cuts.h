#pragma once

#include "data/order_statistics.h"

namespace kindling {

// Cuts each column into at most bins[column] bins of equal weight, at exact quantiles of all
// workers' keys. A column must have more distinct keys than bins, or be given zero bins.
//
// A value that most rows share would use up most of the quantiles, though it can fill only one bin.
// So such a value gets a bin to itself, and the other values share the remaining bins.
std::vector<std::vector<float>> cut_at_quantiles(const SortedRange& columns,
                                                 Span<const int64_t> bins,
                                                 Communicator& communicator);

}  // namespace kindling
