#pragma once

#include <string>
#include <vector>

#include "boosting/trainer.h"

namespace kindling::testing {

// A dense table that serves itself in batches, densely, as CSR or as columns.
struct Table {
  // Columns cycle through six kinds: continuous, continuous with gaps, a few integers, mostly zero,
  // 3 categories, and 40 categories with gaps. The label is a noisy function of them.
  static Table mixed(int64_t rows, int64_t columns, uint64_t seed);

  int64_t rows() const { return size_of(values) / columns; }
  float& at(int64_t row, int64_t column) { return values[row * columns + column]; }
  float at(int64_t row, int64_t column) const { return values[row * columns + column]; }

  Table select(const std::vector<int64_t>& chosen) const;
  Table slice(int64_t begin, int64_t end) const;

  // The table must outlive the input.
  Input input() const;

  int64_t columns = 1;
  std::vector<float> values;
  std::vector<uint8_t> categorical;
  int32_t label_width = 1;
  std::vector<float> labels;
  std::vector<float> weights;
  int32_t base_margin_width = 0;
  std::vector<float> base_margins;
  std::vector<int64_t> group_sizes;  // `select` leaves these as they are

  int64_t batch_rows = INT32_MAX;
  bool as_sparse = false;
  bool as_columns = false;
  bool compact = false;

  // The batch last served.
  mutable std::vector<int64_t> row_offsets;
  mutable std::vector<int32_t> column_indices;
  mutable std::vector<float> entries;
  mutable std::vector<KindlingColumn> column_views;
  mutable int32_t passes = 0;
};

// XGBoost's defaults, for squared error.
KindlingTrainerDescription default_description();

// On the device that the description names.
Trainer make_trainer(const KindlingTrainerDescription& description, TrainerInputs inputs,
                     const Context& context);

std::vector<Tree> train(const Table& table, const KindlingTrainerDescription& description,
                        int32_t rounds, const Context& context);
std::vector<Tree> train(const Table& table, const KindlingTrainerDescription& description,
                        int32_t rounds);

// Every bit of the trees.
std::string bytes_of(const std::vector<Tree>& trees);

}  // namespace kindling::testing
