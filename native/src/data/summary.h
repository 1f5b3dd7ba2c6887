#pragma once

#include <vector>

#include "data/digest.h"
#include "data/order_statistics.h"

// What a model's schema records of its training data. A summary covers all workers' rows of
// positive weight, and counts each such row once, whatever its weight.
namespace kindling {

enum class ColumnKind : uint8_t {
  numbers,     // has quartiles
  categories,  // has commonest codes
  classes      // has both, unless some labels are not classes
};

struct ColumnSummaries {
  // Appends columns that have no values, until there are `count` in all.
  void add_empty_up_to(int64_t count);

  // Appends the ascending columns at their places, counted from `first`. Those between are empty.
  // `distinct` has for each all workers' distinct keys, or none if it has too many to list. The
  // lists are needed for commonest codes, and save work otherwise.
  void add(int64_t first, const SortedRange& sorted, Span<const ColumnKind> kinds,
           const KeyLists& distinct, Communicator& communicator);

  KindlingColumnSummaries view() const {
    return {size_of(columns), columns.data(), size_of(commonest), commonest.data()};
  }

  std::vector<KindlingColumnSummary> columns;
  std::vector<KindlingCodeCount> commonest;
};

// The part that needs the features, and so is found with their cuts.
struct FeatureSummary {
  Digest digest;
  ColumnSummaries features;
};

struct TargetSummary {
  ColumnSummaries labels;
  ColumnSummaries weights;  // one column, or none
  ColumnSummaries base_margins;
};

// `class_count` is zero unless the labels are classes.
TargetSummary summarize_targets(const Targets& targets, int32_t class_count,
                                const Context& context);

}  // namespace kindling
