#include <gtest/gtest.h>

#include <algorithm>
#include <cfloat>
#include <random>
#include <utility>

#include "common/error.h"
#include "support/training.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

std::shared_ptr<const Cuts> cuts_of(const Table& table, int32_t max_bin = 256) {
  std::shared_ptr<const Cuts> cuts;
  run_alone([&](const Context& context) {
    const Input input = table.input();
    cuts = input.dataset().cuts_and_summary(input.source(), max_bin, context).cuts;
  });
  return cuts;
}

std::vector<float> values_of(const Cuts& cuts) {
  return {cuts.values(0).begin(), cuts.values(0).end()};
}

Table column_of(std::vector<float> values, bool categorical = false) {
  Table table;
  table.values = std::move(values);
  table.categorical = {categorical};
  return table;
}

std::vector<float> normal_values(size_t count) {
  std::mt19937 random(3);
  std::vector<float> values(count);
  std::generate(values.begin(), values.end(),
                [&] { return std::normal_distribution<float>()(random); });
  return values;
}

TEST(Cuts, GiveFewValuesABinEach) {
  const auto cuts = cuts_of(column_of({3, -0.0F, 0, NAN, -2, 3}));
  EXPECT_EQ(values_of(*cuts), (std::vector<float>{0, 3, FLT_MAX}));
  EXPECT_EQ(cuts->code(0, -2), 0);
  EXPECT_EQ(cuts->code(0, -0.0F), 1);
  EXPECT_EQ(cuts->code(0, 3), 2);
  EXPECT_EQ(cuts->code(0, NAN), 3);
}

TEST(Cuts, AreExactQuantiles) {
  std::vector<float> values = normal_values(100'003);
  const std::vector<float> cuts = values_of(*cuts_of(column_of(values)));
  std::sort(values.begin(), values.end());
  ASSERT_EQ(cuts.size(), 256);
  for (size_t bin = 1; bin < 256; ++bin)
    ASSERT_EQ(cuts[bin - 1], values[values.size() * bin / 256]);
  EXPECT_GT(cuts.back(), values.back());
}

TEST(Cuts, CountAWeightAsRepeatedRows) {
  Table weighted = column_of(normal_values(10'000));
  std::vector<float> repeated;
  for (size_t row = 0; row < weighted.values.size(); ++row) {
    weighted.weights.push_back(weighted.values[row] > 0 ? 4 : row % 3);
    repeated.insert(repeated.end(), static_cast<size_t>(weighted.weights[row]),
                    weighted.values[row]);
  }
  EXPECT_EQ(values_of(*cuts_of(weighted)), values_of(*cuts_of(column_of(repeated))));
}

TEST(Cuts, GiveACommonValueOneBinAndTheRestToTheOthers) {
  std::vector<float> values = normal_values(300);
  values.resize(700'000, 0);
  values.resize(701'000, 9);
  const auto cuts = cuts_of(column_of(values));
  EXPECT_GE(cuts->bin_count(0), 250);
  for (size_t row = 0; row < 300; ++row) {
    ASSERT_NE(cuts->code(0, values[row]), cuts->code(0, 0));
    ASSERT_NE(cuts->code(0, values[row]), cuts->code(0, 9));
  }
}

TEST(Cuts, NeverExceedMaxBin) {
  std::vector<float> values = normal_values(20'000);
  for (size_t row = 0; row < values.size(); ++row) {
    if (row % 4 != 0) values[row] = std::round(values[row] * 8) / 8;
  }
  for (const int32_t max_bin : {2, 3, 4, 7, 16, 64, 256}) {
    const std::vector<float> cuts = values_of(*cuts_of(column_of(values), max_bin));
    EXPECT_LE(cuts.size(), max_bin);
    EXPECT_GT(cuts.size(), max_bin / 2);
    EXPECT_EQ(std::adjacent_find(cuts.begin(), cuts.end(), std::greater_equal<>()), cuts.end());
  }
}

TEST(Cuts, KeepCodesInAByteWhenValuesAreMissing) {
  std::vector<float> values = normal_values(10'000);
  values[5] = NAN;
  EXPECT_EQ(cuts_of(column_of(values))->code_count(0), 256);
  EXPECT_EQ(cuts_of(column_of(values), 1000)->bin_count(0), 1000);
}

TEST(Cuts, LieAboveTheLargestFloats) {
  for (const float value : {FLT_MAX, FLT_MAX / 1.5F, -FLT_MAX}) {
    EXPECT_GT(values_of(*cuts_of(column_of({value}))).back(), value);
  }
}

TEST(Cuts, ListEveryCategoryUnlessTheCodesAreScattered) {
  EXPECT_EQ(values_of(*cuts_of(column_of({3, 1}, true))), (std::vector<float>{0, 1, 2, 3}));
  EXPECT_EQ(values_of(*cuts_of(column_of({16e6, 1}, true))), (std::vector<float>{1, 16e6}));
}

TEST(Cuts, NameABadValuesRowAndColumn) {
  for (const float bad : {-1.0F, 2.5F, 0x1p24F, INFINITY}) {
    Table table = Table::mixed(3000, 6, 1);
    table.batch_rows = 1000;
    table.at(2500, 4) = bad;
    try {
      cuts_of(table);
      FAIL() << bad << " was taken as a category.";
    } catch (const Error& error) {
      EXPECT_EQ(error.row(), 2500);
      EXPECT_EQ(error.column(), 4);
    }
  }
}

TEST(Cuts, AreTheSameWhenColumnsAreSortedInGroups) {
  Table table;
  table.columns = 5;
  table.values = normal_values(1000 * 5);
  table.weights.assign(1000, 1);
  const auto whole = cuts_of(table);
  const int32_t passes_when_whole = std::exchange(table.passes, 0);

  std::vector<int64_t> repeats(500'000);
  for (size_t row = 0; row < repeats.size(); ++row) repeats[row] = row % 1000;
  const Table large = table.select(repeats);
  const auto grouped = cuts_of(large);
  EXPECT_GT(large.passes, passes_when_whole);
  for (int32_t feature = 0; feature < 5; ++feature) {
    EXPECT_TRUE(std::equal(whole->values(feature).begin(), whole->values(feature).end(),
                           grouped->values(feature).begin(), grouped->values(feature).end()));
  }
}

// Flags, counts, unused columns and columns that only the last rows have.
Table sparse_kinds(int64_t rows, int64_t columns) {
  Table table;
  table.columns = columns;
  table.values = normal_values(rows * columns);
  table.categorical.assign(columns, 0);
  std::mt19937 random(5);
  for (int64_t column = 0; column < columns; ++column) {
    const int64_t kind = column % 7;
    table.categorical[column] = kind == 0 && column % 2 == 0;
    for (int64_t row = 0; row < rows; ++row) {
      float& value = table.at(row, column);
      if (kind == 1 || (kind == 2 && row < rows / 2)) value = 1;
      if (kind == 3) value = std::round(value);
      if (kind == 0 || kind == 6 || (kind == 4 && row < rows - 9) || random() % 3 != 0) value = NAN;
    }
  }
  return table;
}

void expect_cuts_of_each_column_alone(const Table& table, const Cuts& cuts) {
  ASSERT_EQ(cuts.feature_count(), table.columns);
  for (int32_t feature = 0; feature < table.columns; ++feature) {
    Table alone = column_of({}, table.categorical[feature] != 0);
    for (int64_t row = 0; row < table.rows(); ++row) alone.values.push_back(table.at(row, feature));
    alone.weights = table.weights;
    const auto expected = cuts_of(alone);
    const Span<const float> found = cuts.values(feature);
    EXPECT_EQ(std::vector(found.begin(), found.end()), values_of(*expected)) << feature;
    EXPECT_EQ(cuts.present_rows(feature), expected->present_rows(0)) << feature;
    EXPECT_EQ(cuts.is_categorical(feature), expected->is_categorical(0)) << feature;
  }
}

TEST(Cuts, OfSparseRowsAreThoseOfEachColumnAlone) {
  Table table = sparse_kinds(3000, 21);
  table.as_sparse = true;
  for (const bool weighted : {false, true}) {
    for (int64_t row = 0; weighted && row < table.rows(); ++row) table.weights.push_back(row % 3);
    for (const int32_t workers : {1, 2}) {
      for (const int64_t batch_rows : {7, 3000}) {
        table.batch_rows = batch_rows;
        table.compact = batch_rows == 7;
        run_workers(workers, 3, available_instruction_sets().back(), [&](const Context& context) {
          const int64_t rank = context.communicator.rank();
          const Table own = table.slice(3000 * rank / workers, 3000 * (rank + 1) / workers);
          const Input input = own.input();
          const auto cuts = input.dataset().cuts_and_summary(input.source(), 256, context).cuts;
          expect_cuts_of_each_column_alone(table, *cuts);
        });
      }
    }
  }
}

TEST(Dataset, KeepsItsBinnedFormForTheSameMaxBin) {
  const Table table = Table::mixed(500, 6, 1);
  const Input input = table.input();
  KindlingTrainerDescription description = default_description();
  run_alone([&](const Context& context) {
    const auto passes_to_start = [&] {
      table.passes = 0;
      const Trainer trainer = make_trainer(description, {input, {}}, context);
      return table.passes;
    };
    EXPECT_GT(passes_to_start(), 0);
    EXPECT_EQ(passes_to_start(), 0);
    description.trees.max_bin = 16;
    EXPECT_GT(passes_to_start(), 0);
  });
}

}  // namespace
}  // namespace kindling::testing
