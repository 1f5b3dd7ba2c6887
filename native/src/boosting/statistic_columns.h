#pragma once

#include <memory>
#include <vector>

#include "boosting/label_statistics.h"
#include "tree/tree.h"
#include "tree/tree_options.h"

namespace kindling {

// Label statistics as numeric columns after the data's own, so that a backend needs to know nothing
// of them. For a new row a statistic follows from its category alone, so in a published tree a
// threshold on one becomes a set of categories.
class StatisticColumns {
 public:
  // Null if no feature has enough categories. `base_margins` are those of the constant model.
  static std::unique_ptr<const StatisticColumns> find(const Input& training, const Cuts& cuts,
                                                      const Objective& objective,
                                                      Span<const float> base_margins,
                                                      const TreeOptions& options, RandomKey random,
                                                      int64_t first_row, const Context& context);

  StatisticColumns(int32_t own_columns, std::vector<CategoryStatistics> tables,
                   std::vector<uint8_t> blocks);

  // Both borrow this and the executor.
  Input add_to_training(const Input& training, Executor& executor) const;
  Input add_to_new_rows(const Input& rows, Executor& executor) const;

  void add_to(TreeOptions& options) const;

  // Statistics take the place of a feature's sets, but not of its single categories.
  Cuts without_sets(const Cuts& cuts, const TreeOptions& options) const;

  // The tree in terms of the data's own columns. `cuts` are those of the wider rows.
  Tree publish(const Tree& grown, const Cuts& cuts) const;

  // The reverse, for the splits that were published from these very statistics. So a resumed run
  // routes the training rows as the unbroken one did.
  Tree restore(const Tree& published, const Cuts& cuts) const;

 private:
  // A split in a published tree.
  struct CategorySet {
    std::vector<int32_t> right;
    bool default_left;
    bool swaps_children;
  };

  Input add_to(const Input& rows, bool are_training, Executor& executor) const;
  int32_t statistic_count() const { return tables_[0].count(); }
  CategorySet set_of(int32_t column, float threshold) const;

  int32_t own_columns_;
  std::vector<CategoryStatistics> tables_;
  std::vector<uint8_t> blocks_;  // of the training rows
};

}  // namespace kindling
