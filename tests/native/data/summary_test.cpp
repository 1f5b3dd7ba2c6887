#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <random>
#include <set>
#include <sstream>

#include "support/training.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

// A summary, with each column as text that shows every bit.
struct Described {
  bool operator==(const Described& other) const {
    return std::tie(rows, digest, features, labels, weights, base_margins) ==
           std::tie(other.rows, other.digest, other.features, other.labels, other.weights,
                    other.base_margins);
  }

  int64_t rows = 0;
  std::pair<uint64_t, uint64_t> digest;
  std::vector<std::string> features, labels, weights, base_margins;
};

std::string describe(int64_t count, const std::vector<float>& five_numbers,
                     Span<const KindlingCodeCount> commonest) {
  std::ostringstream text;
  text << count << " values:" << std::hexfloat;
  for (const float number : five_numbers) text << ' ' << number;
  for (const KindlingCodeCount& entry : commonest) text << ", " << entry.code << 'x' << entry.count;
  return text.str();
}

std::vector<std::string> describe(const KindlingColumnSummaries& summaries) {
  std::vector<std::string> texts;
  for (const auto& column : Span(summaries.columns, summaries.column_count)) {
    texts.push_back(
        describe(column.count,
                 {column.minimum, column.lower_quartile, column.median, column.upper_quartile,
                  column.maximum},
                 {summaries.commonest + column.first_commonest, column.commonest_count}));
  }
  return texts;
}

Described summary_of(const Input& input, const KindlingTrainerDescription& description,
                     const Context& context) {
  Trainer trainer = make_trainer(description, {input, {}}, context);
  const KindlingDataSummary summary = trainer.summarize();
  return {summary.row_count,          {summary.digest_high, summary.digest_low},
          describe(summary.features), describe(summary.labels),
          describe(summary.weights),  describe(summary.base_margins)};
}

Described summary_of(const Table& table,
                     const KindlingTrainerDescription& description = default_description()) {
  Described summary;
  run_alone(
      [&](const Context& context) { summary = summary_of(table.input(), description, context); });
  return summary;
}

// The plain way: sort one column of a row-major table, and count its codes.
std::string reference(const Table& table, const std::vector<float>& cells, int64_t column,
                      ColumnKind kind) {
  const int64_t width = size_of(cells) / table.rows();
  std::vector<float> values;
  for (int64_t row = 0; row < table.rows(); ++row) {
    const float value = cells[row * width + column];
    const bool has_weight = table.weights.empty() || table.weights[row] > 0;
    if (has_weight && !std::isnan(value)) values.push_back(value == 0 ? 0 : value);
  }
  std::sort(values.begin(), values.end());
  const int64_t count = size_of(values);
  std::vector<float> numbers(5, NAN);
  for (int64_t quarter = 0; quarter <= 4 && count > 0; ++quarter) {
    if (kind == ColumnKind::categories && quarter % 4 != 0) continue;
    numbers[quarter] = values[std::min(count - 1, count * quarter / 4)];
  }

  std::map<int32_t, int64_t> counts;
  for (const float value : values) {
    if (kind != ColumnKind::numbers) ++counts[static_cast<int32_t>(value)];
  }
  std::vector<KindlingCodeCount> commonest;
  commonest.reserve(counts.size());
  for (const auto& [code, rows] : counts) commonest.push_back({code, rows});
  std::stable_sort(commonest.begin(), commonest.end(), [](const auto& first, const auto& second) {
    return first.count > second.count;
  });
  commonest.resize(std::min<size_t>(commonest.size(), 8));
  return describe(count, numbers, commonest);
}

// Every role, rows of weight zero, a column without values, and zeros of both signs.
Table full_table(int64_t rows = 5000) {
  Table table = Table::mixed(rows, 21, 5);
  table.base_margin_width = 1;
  for (int64_t row = 0; row < rows; ++row) {
    table.weights.push_back(row % 7 == 3 ? 0 : 0.5F + RandomKey(1).uniform(row));
    table.base_margins.push_back(RandomKey(2).uniform(row) - 0.5F);
    table.at(row, 6) = NAN;
    if (row % 2 == 0) table.at(row, 3) = -0.0F;
  }
  return table;
}

KindlingTrainerDescription description_for(KindlingObjectiveKind kind, int32_t outputs = 1) {
  KindlingTrainerDescription description = default_description();
  description.objective.kind = kind;
  description.objective.output_count = outputs;
  description.objective.aft_scale = 1;
  return description;
}

TEST(Summary, MatchesAPlainReference) {
  for (const int64_t rows : {1, 2, 3, 5000}) {
    const Table table = full_table(rows);
    const Described summary = summary_of(table);
    EXPECT_EQ(summary.rows, rows - std::count(table.weights.begin(), table.weights.end(), 0));
    ASSERT_EQ(summary.features.size(), table.columns);
    for (int64_t column = 0; column < table.columns; ++column) {
      const auto kind = table.categorical[column] ? ColumnKind::categories : ColumnKind::numbers;
      EXPECT_EQ(summary.features[column], reference(table, table.values, column, kind)) << column;
    }
    const auto numbers = [&](const std::vector<float>& cells) {
      return std::vector{reference(table, cells, 0, ColumnKind::numbers)};
    };
    EXPECT_EQ(summary.labels, numbers(table.labels));
    EXPECT_EQ(summary.weights, numbers(table.weights));
    EXPECT_EQ(summary.base_margins, numbers(table.base_margins));
  }
}

TEST(Summary, CountsLabelsOnlyIfTheyAreClasses) {
  Table table = Table::mixed(1000, 3, 1);
  const auto expect = [&](KindlingObjectiveKind objective, int32_t outputs, ColumnKind kind) {
    EXPECT_EQ(summary_of(table, description_for(objective, outputs)).labels,
              std::vector{reference(table, table.labels, 0, kind)});
  };
  for (int64_t row = 0; row < table.rows(); ++row) table.labels[row] = RandomKey(3).below(row, 11);
  expect(KINDLING_OBJECTIVE_KIND_SOFTPROB, 11, ColumnKind::classes);
  expect(KINDLING_OBJECTIVE_KIND_SQUARED_ERROR, 1, ColumnKind::numbers);
  for (float& label : table.labels) label = label > 7 ? 1 : 0;
  expect(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, 1, ColumnKind::classes);
  std::replace(table.labels.begin(), table.labels.end(), 1.0F, 0.9F);
  expect(KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC, 1, ColumnKind::numbers);
}

TEST(Summary, KeepsInfiniteSurvivalBounds) {
  Table table = Table::mixed(100, 3, 1);
  table.label_width = 2;
  table.labels.clear();
  for (int32_t row = 0; row < table.rows(); ++row) {
    table.labels.insert(table.labels.end(), {row + 1.0F, row % 3 == 0 ? INFINITY : row + 2.0F});
  }
  const Described summary =
      summary_of(table, description_for(KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT));
  EXPECT_EQ(summary.labels, (std::vector{reference(table, table.labels, 0, ColumnKind::numbers),
                                         reference(table, table.labels, 1, ColumnKind::numbers)}));
  EXPECT_TRUE(summary.weights.empty() && summary.base_margins.empty());
}

TEST(Summary, IsTheSameForAnyLayoutOrderThreadsAndInstructionSet) {
  const Table table = full_table();
  const Described expected = summary_of(table);
  std::vector<int64_t> order(table.rows());
  std::iota(order.begin(), order.end(), 0);
  std::mt19937 random(1);
  KindlingTrainerDescription description = default_description();
  for (const InstructionSet set : available_instruction_sets()) {
    for (int32_t layout = 0; layout < 3; ++layout) {
      std::shuffle(order.begin(), order.end(), random);
      Table shuffled = table.select(order);
      shuffled.as_sparse = layout == 1;
      shuffled.as_columns = layout == 2;
      shuffled.batch_rows = 1 + random() % 2000;
      description.trees.max_bin = 2 << 3 * layout;
      run_workers(1, 2 + layout, set, [&](const Context& context) {
        EXPECT_TRUE(summary_of(shuffled.input(), description, context) == expected) << layout;
      });
    }
  }
}

TEST(Summary, IsTheSameOnUnevenAndEmptyShards) {
  Table table = full_table();
  table.weights[0] = 1;
  const Described expected = summary_of(table);
  const int64_t starts[] = {0, 0, 1, 1700, table.rows()};
  run_workers(4, 2, available_instruction_sets().back(), [&](const Context& context) {
    const int32_t rank = context.communicator.rank();
    Table shard = table.slice(starts[rank], starts[rank + 1]);
    if (rank == 1) shard.weights.clear();
    EXPECT_TRUE(summary_of(shard.input(), default_description(), context) == expected) << rank;
  });
}

TEST(Summary, LeavesOutRowsOfWeightZero) {
  const Table table = full_table();
  std::vector<int64_t> kept;
  for (int64_t row = 0; row < table.rows(); ++row) {
    if (table.weights[row] > 0) kept.push_back(row);
  }
  EXPECT_TRUE(summary_of(table.select(kept)) == summary_of(table));
}

TEST(Summary, IsKeptWithTheBinnedMatrix) {
  const Table table = full_table(500);
  const Input input = table.input();
  run_alone([&](const Context& context) {
    const Described first = summary_of(input, default_description(), context);
    EXPECT_EQ(std::exchange(table.passes, 0), 3);  // to count, to sort and to bin
    EXPECT_TRUE(summary_of(input, default_description(), context) == first);
    EXPECT_EQ(table.passes, 0);
  });
}

TEST(Digest, IgnoresTheSignOfZeroAndWeightsOfOne) {
  Table table = Table::mixed(200, 9, 1);
  table.labels[0] = 0;
  const auto expected = summary_of(table).digest;
  std::replace(table.values.begin(), table.values.end(), 0.0F, -0.0F);
  table.labels[0] = -0.0F;
  table.weights.assign(table.rows(), 1);
  EXPECT_EQ(summary_of(table).digest, expected);
}

TEST(Digest, ChangesWithAnyCellOrSwap) {
  Table table = full_table(3);
  table.categorical.clear();
  std::set digests{summary_of(table).digest};
  const auto expect_new = [&] { EXPECT_TRUE(digests.insert(summary_of(table).digest).second); };
  for (auto* cells : {&table.values, &table.labels, &table.weights, &table.base_margins}) {
    const int64_t width = size_of(*cells) / table.rows();
    for (float& cell : *cells) {
      const float original = cell;
      cell = std::isnan(original) ? 0 : std::nextafter(original, INFINITY);
      expect_new();
      cell = NAN;
      if (cells == &table.values && !std::isnan(original)) expect_new();
      cell = original;
    }
    for (int64_t column = 0; column < width; ++column) {
      float& first = (*cells)[column];
      float& second = (*cells)[width + column];
      if (first == second || (std::isnan(first) && std::isnan(second))) continue;
      std::swap(first, second);
      expect_new();
      std::swap(first, second);
    }
  }
  std::swap(table.at(0, 0), table.at(0, 12));
  expect_new();
  table.labels.swap(table.base_margins);
  expect_new();
  table = table.select({0, 1, 2, 2, 2});
  expect_new();
}

TEST(Digest, KnowsTheQueriesButNotTheirOrder) {
  const Table table = Table::mixed(6, 4, 1);
  const auto grouped = [&](const std::vector<int64_t>& rows, std::vector<int64_t> sizes) {
    Table chosen = table.select(rows);
    chosen.group_sizes = std::move(sizes);
    return chosen;
  };
  const auto expected = summary_of(grouped({0, 1, 2, 3, 4, 5}, {2, 4})).digest;
  EXPECT_EQ(summary_of(grouped({5, 2, 4, 3, 1, 0}, {4, 2})).digest, expected);
  EXPECT_NE(summary_of(grouped({0, 1, 2, 3, 4, 5}, {4, 2})).digest, expected);
  EXPECT_NE(summary_of(grouped({0, 2, 1, 3, 4, 5}, {2, 4})).digest, expected);
  EXPECT_NE(summary_of(table).digest, expected);

  Table padded = grouped({0, 1, 3, 2, 3, 4, 5}, {2, 1, 4});
  padded.weights = {1, 1, 0, 1, 1, 1, 1};
  EXPECT_EQ(summary_of(padded).digest, expected);

  const Table shards[] = {grouped({2, 3, 4, 5}, {4}), grouped({}, {}), grouped({0, 1}, {2})};
  run_workers(3, 1, InstructionSet::portable, [&](const Context& context) {
    const Input input = shards[context.communicator.rank()].input();
    EXPECT_EQ(summary_of(input, default_description(), context).digest, expected);
  });
}

}  // namespace
}  // namespace kindling::testing
