#include "boosting/statistic_columns.h"

#include <algorithm>
#include <cmath>

#include "data/wider_input.h"

namespace kindling {
namespace {

// A categorical split has no use for its threshold, which keeps where its set came from.
struct Origin {
  static Origin of(float mark) {
    if (!(mark >= 1 && mark <= 0x1p24F)) return {0, -1};
    const auto number = static_cast<int32_t>(mark) - 1;
    return {number % places, number / places};
  }

  float mark() const {
    return static_cast<float>(1 + int64_t{first_right_bin} * places + statistic);
  }

  static constexpr int32_t places = 16;
  static_assert(places >= CategoryStatistics::most_statistics);

  int32_t statistic;
  int32_t first_right_bin;
};

// A tree whose sets can be changed node by node.
class EditedTree {
 public:
  explicit EditedTree(const Tree& original) : tree(original) {
    for (int32_t node = 0; node < tree.node_count(); ++node) {
      sets.emplace_back(tree.categories_of(node).begin(), tree.categories_of(node).end());
    }
  }

  // XGBoost wants the right child to follow the left, so it is their contents that change places.
  void swap_children(int32_t node) {
    const int64_t left = tree.left_children[node];
    const int64_t right = tree.right_children[node];
    const auto swap_in = [&](auto& values, int64_t width = 1) {
      if (values.empty()) return;
      const auto first = values.begin();
      std::swap_ranges(first + left * width, first + (left + 1) * width, first + right * width);
    };
    swap_in(tree.left_children);
    swap_in(tree.right_children);
    swap_in(tree.features);
    swap_in(tree.thresholds);
    swap_in(tree.default_left);
    swap_in(tree.categorical);
    swap_in(tree.gains);
    swap_in(tree.covers);
    swap_in(tree.leaf_values, tree.leaf_size);
    swap_in(tree.base_weights, tree.leaf_size);
    swap_in(sets);
  }

  Tree finish() && {
    tree.categories.clear();
    for (int32_t node = 0; node < tree.node_count(); ++node) {
      tree.categories.insert(tree.categories.end(), sets[node].begin(), sets[node].end());
      tree.category_offsets[node + 1] = size_of(tree.categories);
    }
    tree.categories.shrink_to_fit();
    return std::move(tree);
  }

  Tree tree;
  std::vector<std::vector<int32_t>> sets;
};

}  // namespace

std::unique_ptr<const StatisticColumns> StatisticColumns::find(
    const Input& training, const Cuts& cuts, const Objective& objective,
    Span<const float> base_margins, const TreeOptions& options, RandomKey random, int64_t first_row,
    const Context& context) {
  std::vector<int32_t> features;
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    if (cuts.is_categorical(feature) && cuts.bin_count(feature) >= options.statistics_from) {
      features.push_back(feature);
    }
  }
  if (features.empty()) return nullptr;

  const Targets& targets = training.targets();
  const std::vector<float> margins = targets.margins_or(base_margins);
  const int32_t outputs = objective.output_count();
  std::vector<float> storage(2 * margins.size());
  const Planes<float> gradients{storage.data(), targets.rows, outputs};
  const Planes<float> hessians{storage.data() + margins.size(), targets.rows, outputs};
  objective.compute_gradients(
      {targets, {margins.data(), targets.rows, outputs}, gradients, hessians, random, first_row},
      context);

  std::vector<uint8_t> blocks = deal_blocks(targets, first_row, random);
  const double prior_rows = std::max(1.0F, options.category_smoothing_rows);
  std::vector<CategoryStatistics> tables = find_statistics(
      {training, cuts, features, blocks, gradients, hessians, prior_rows}, context.communicator);
  return std::make_unique<StatisticColumns>(cuts.feature_count(), std::move(tables),
                                            std::move(blocks));
}

StatisticColumns::StatisticColumns(int32_t own_columns, std::vector<CategoryStatistics> tables,
                                   std::vector<uint8_t> blocks)
    : own_columns_(own_columns), tables_(std::move(tables)), blocks_(std::move(blocks)) {}

Input StatisticColumns::add_to_training(const Input& training, Executor& executor) const {
  return add_to(training, true, executor);
}

Input StatisticColumns::add_to_new_rows(const Input& rows, Executor& executor) const {
  return add_to(rows, false, executor);
}

Input StatisticColumns::add_to(const Input& rows, bool are_training, Executor& executor) const {
  std::vector<int32_t> features;
  features.reserve(tables_.size());
  for (const CategoryStatistics& table : tables_) features.push_back(table.feature());
  const auto derive = [this, are_training](int64_t row, const float* values, float* derived) {
    const int32_t block = are_training ? blocks_[row] : CategoryStatistics::new_rows;
    for (const CategoryStatistics& table : tables_) {
      derived = std::copy_n(table.at(block, table.place_of(*values++)), table.count(), derived);
    }
  };
  const auto count = static_cast<int32_t>(tables_.size()) * statistic_count();
  return widen(rows, {std::move(features), count, derive}, executor);
}

void StatisticColumns::add_to(TreeOptions& options) const {
  int32_t column = own_columns_;
  for (const CategoryStatistics& table : tables_) {
    for (int32_t statistic = 0; statistic < table.count(); ++statistic) {
      options.add_feature_like(table.feature(), column++);
    }
  }
}

Cuts StatisticColumns::without_sets(const Cuts& cuts, const TreeOptions& options) const {
  std::vector<int32_t> replaced;
  for (const CategoryStatistics& table : tables_) {
    if (cuts.bin_count(table.feature()) >= options.max_categories_for_one_hot) {
      replaced.push_back(table.feature());
    }
  }
  return cuts.without(replaced);
}

// A category that is not listed goes left, so that must be the side of those with no rows.
StatisticColumns::CategorySet StatisticColumns::set_of(int32_t column, float threshold) const {
  const CategoryStatistics& table = tables_[(column - own_columns_) / statistic_count()];
  const int32_t statistic = (column - own_columns_) % statistic_count();
  const auto is_below = [&](int32_t place) {
    return table.at(CategoryStatistics::new_rows, place)[statistic] < threshold;
  };
  const bool others_are_below = is_below(table.other_place());
  CategorySet set{{}, is_below(table.missing_place()) == others_are_below, !others_are_below};
  for (int32_t place = 0; place < table.missing_place(); ++place) {
    if (is_below(place) != others_are_below) set.right.push_back(table.categories()[place]);
  }
  return set;
}

Tree StatisticColumns::publish(const Tree& grown, const Cuts& cuts) const {
  EditedTree edited(grown);
  Tree& tree = edited.tree;
  for (int32_t node = 0; node < tree.node_count(); ++node) {
    const int32_t column = tree.features[node];
    if (tree.is_leaf(node) || column < own_columns_) continue;
    CategorySet set = set_of(column, tree.thresholds[node]);
    const Origin origin{(column - own_columns_) % statistic_count(),
                        static_cast<int32_t>(cuts.code(column, tree.thresholds[node]))};
    tree.features[node] = tables_[(column - own_columns_) / statistic_count()].feature();
    tree.thresholds[node] = origin.mark();
    tree.categorical[node] = 1;
    tree.default_left[node] = set.default_left;
    edited.sets[node] = std::move(set.right);
    if (set.swaps_children) edited.swap_children(node);
  }
  return std::move(edited).finish();
}

Tree StatisticColumns::restore(const Tree& published, const Cuts& cuts) const {
  EditedTree edited(published);
  Tree& tree = edited.tree;
  for (int32_t node = 0; node < tree.node_count(); ++node) {
    if (tree.is_leaf(node) || tree.categorical[node] == 0) continue;
    const auto table = std::find_if(tables_.begin(), tables_.end(), [&](const auto& other) {
      return other.feature() == tree.features[node];
    });
    const Origin origin = Origin::of(tree.thresholds[node]);
    if (table == tables_.end() || origin.statistic >= statistic_count()) continue;
    const int32_t column = own_columns_ + origin.statistic +
                           static_cast<int32_t>(table - tables_.begin()) * statistic_count();
    if (origin.first_right_bin < 0 || origin.first_right_bin >= cuts.bin_count(column)) continue;
    const float threshold = cuts.threshold(column, origin.first_right_bin);
    const CategorySet set = set_of(column, threshold);
    if (set.right != edited.sets[node] || set.default_left != (tree.default_left[node] != 0)) {
      continue;
    }
    tree.features[node] = column;
    tree.thresholds[node] = threshold;
    tree.categorical[node] = 0;
    edited.sets[node].clear();
    if (set.swaps_children) edited.swap_children(node);
  }
  return std::move(edited).finish();
}

}  // namespace kindling
