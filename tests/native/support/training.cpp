#include "support/training.h"

#include <cmath>
#include <numeric>

#include "api/backends.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

KindlingRead read_table(void* context, int64_t index, KindlingBatch* batch) {
  const Table& table = *static_cast<const Table*>(context);
  table.passes += index == 0;
  const int64_t first = index * table.batch_rows;
  if (first >= table.rows()) return KINDLING_READ_END;
  batch->row_count = std::min(table.batch_rows, table.rows() - first);
  batch->column_count = table.columns;
  batch->missing = NAN;
  if (table.as_columns) {
    table.column_views.clear();
    for (int64_t column = 0; column < table.columns; ++column) {
      table.column_views.push_back({KINDLING_VALUE_TYPE_FLOAT32, table.values.data(), nullptr,
                                    first * table.columns + column, table.columns, nullptr, 0});
    }
    batch->layout = KINDLING_LAYOUT_COLUMNS;
    batch->columns = table.column_views.data();
    return KINDLING_READ_BATCH;
  }
  if (!table.as_sparse) {
    batch->layout = KINDLING_LAYOUT_DENSE;
    batch->values = &table.values[first * table.columns];
    return KINDLING_READ_BATCH;
  }

  table.row_offsets.assign(1, 0);
  table.column_indices.clear();
  table.entries.clear();
  for (int64_t row = first; row < first + batch->row_count; ++row) {
    for (int64_t step = 0; step < table.columns; ++step) {
      const int64_t column = row % 2 == 0 ? step : table.columns - 1 - step;
      if (std::isnan(table.at(row, column))) continue;
      table.column_indices.push_back(static_cast<int32_t>(column));
      table.entries.push_back(table.at(row, column));
    }
    table.row_offsets.push_back(size_of(table.entries));
  }
  batch->layout = KINDLING_LAYOUT_SPARSE;
  batch->values = table.entries.data();
  batch->row_offsets = table.row_offsets.data();
  batch->column_indices = table.column_indices.data();
  batch->value_count = size_of(table.entries);
  return KINDLING_READ_BATCH;
}

}  // namespace

Table Table::mixed(int64_t rows, int64_t columns, uint64_t seed) {
  Table table;
  table.columns = columns;
  for (int64_t column = 0; column < columns; ++column) table.categorical.push_back(column % 6 >= 4);
  for (int64_t row = 0; row < rows; ++row) {
    const RandomKey random = RandomKey(seed).with(row);
    float label = random.uniform(2 * columns) - 0.5F;
    for (int64_t column = 0; column < columns; ++column) {
      const float draw = random.uniform(column);
      const bool gap = random.uniform(columns + column) < 0.2F;
      const float kinds[] = {4 * draw - 2,         gap ? NAN : draw,
                             std::floor(7 * draw), gap ? draw : 0,
                             std::floor(3 * draw), gap ? NAN : std::floor(40 * draw)};
      const float value = kinds[column % 6];
      table.values.push_back(value);
      label += std::isnan(value) ? 0.3F : std::sin(2 * value + static_cast<float>(column));
    }
    table.labels.push_back(label);
  }
  return table;
}

Table Table::select(const std::vector<int64_t>& chosen) const {
  const auto pick = [&](const std::vector<float>& from, int64_t width) {
    std::vector<float> picked;
    for (size_t index = 0; !from.empty() && index < chosen.size(); ++index) {
      const auto first = from.begin() + chosen[index] * width;
      picked.insert(picked.end(), first, first + width);
    }
    return picked;
  };
  Table part = *this;
  part.values = pick(values, columns);
  part.labels = pick(labels, label_width);
  part.weights = pick(weights, 1);
  part.base_margins = pick(base_margins, base_margin_width);
  return part;
}

Table Table::slice(int64_t begin, int64_t end) const {
  std::vector<int64_t> chosen(end - begin);
  std::iota(chosen.begin(), chosen.end(), begin);
  return select(chosen);
}

Input Table::input() const {
  KindlingDatasetDescription description{};
  description.row_count = rows();
  description.column_count = columns;
  description.categorical = categorical.empty() ? nullptr : categorical.data();
  description.compact = compact;
  description.label_width = labels.empty() && rows() > 0 ? 0 : label_width;
  description.labels = labels.data();
  description.weights = weights.empty() ? nullptr : weights.data();
  description.base_margin_width = base_margins.empty() ? 0 : base_margin_width;
  description.base_margins = base_margins.data();
  description.group_count = size_of(group_sizes);
  description.group_sizes = group_sizes.data();
  return {std::make_shared<Dataset>(description), read_table, const_cast<Table*>(this)};
}

KindlingTrainerDescription default_description() {
  KindlingTrainerDescription description{};
  description.objective.output_count = 1;
  description.objective.scale_positive_weight = 1;
  KindlingTreeOptions& trees = description.trees;
  trees.max_depth = 6;
  trees.max_bin = 256;
  trees.max_categories_for_one_hot = 4;
  trees.max_category_threshold = 64;
  trees.lambda = trees.min_child_weight = trees.subsample = 1;
  trees.column_sample_by_tree = trees.column_sample_by_level = trees.column_sample_by_node = 1;
  trees.parallel_trees = trees.lambda_is_default = trees.min_child_weight_is_default = 1;
  description.threads = 1;
  return description;
}

Trainer make_trainer(const KindlingTrainerDescription& description, TrainerInputs inputs,
                     const Context& context) {
  return {description, std::move(inputs), choose_training_backend(description.device, context),
          context};
}

std::vector<Tree> train(const Table& table, const KindlingTrainerDescription& description,
                        int32_t rounds, const Context& context) {
  Trainer trainer = make_trainer(description, {table.input(), {}}, context);
  for (int32_t round = 0; round < rounds; ++round) trainer.boost(0.3F);
  return trainer.trees();
}

std::vector<Tree> train(const Table& table, const KindlingTrainerDescription& description,
                        int32_t rounds) {
  std::vector<Tree> trees;
  run_alone([&](const Context& context) { trees = train(table, description, rounds, context); });
  return trees;
}

std::string bytes_of(const std::vector<Tree>& trees) {
  std::string bytes;
  const auto append = [&](const auto&... arrays) {
    (bytes.append(reinterpret_cast<const char*>(arrays.data()), arrays.size() * sizeof arrays[0]),
     ...);
  };
  for (const Tree& tree : trees) {
    append(std::vector<int32_t>{tree.output, tree.leaf_size, bit_cast<int32_t>(tree.weight)},
           tree.left_children, tree.right_children, tree.features, tree.thresholds,
           tree.default_left, tree.categorical, tree.category_offsets, tree.categories,
           tree.leaf_values, tree.base_weights, tree.gains, tree.covers);
  }
  return bytes;
}

}  // namespace kindling::testing
