#include "support/binned_table.h"

#include "common/thread_pool.h"

namespace kindling::cuda {
namespace {

// The cuts are 0, 2, 4 and so on.
Cuts make_cuts(const TableShape& shape) {
  constexpr int64_t rows = 100;
  Cuts cuts(rows);
  for (size_t feature = 0; feature < shape.bin_counts.size(); ++feature) {
    std::vector<float> values(shape.bin_counts[feature]);
    for (size_t bin = 0; bin < values.size(); ++bin) values[bin] = static_cast<float>(2 * bin);
    const int64_t present = shape.sparse ? 10 : feature % 2 == 0 ? 80 : rows;
    cuts.add_feature(values, feature % 3 == 2, values.empty() ? 0 : present);
  }
  return cuts;
}

// Small tables come in several batches and chunks. Large ones come as they would from a user.
bool is_small(int64_t rows) { return rows < 10'000; }

// Values fall on the cuts, between them and beyond both ends.
testing::Table make_table(const Cuts& cuts, int64_t rows, RandomKey random) {
  testing::Table table;
  table.columns = cuts.feature_count();
  if (is_small(rows)) table.batch_rows = 1000;
  table.as_sparse = random.below(0, 2) == 0;
  for (int64_t cell = 0; cell < rows * table.columns; ++cell) {
    const auto feature = static_cast<int32_t>(cell % table.columns);
    const bool missing = random.below(2 * cell, cuts.weighted_rows()) >= cuts.present_rows(feature);
    const auto value =
        static_cast<float>(random.below(2 * cell + 1, 2 * cuts.bin_count(feature) + 2));
    table.values.push_back(missing ? NAN : value - 1);
  }
  return table;
}

// The floats are kept or streamed, and the codes have a copy by column or not.
DeviceMatrix bin(const testing::Table& table, const Cuts& cuts, bool sparse, RandomKey random,
                 Stream& stream) {
  ThreadPool pool(2);
  StreamPair chunk_streams(stream.device());
  const Input input = table.input();
  RowFeed feed(input.source(), sparse,
               {stream, chunk_streams, pool, is_small(table.rows()) ? 3000 : INT64_MAX});
  if (random.below(1, 2) == 0) feed.keep();
  Layout layout(cuts, feed, stream.device());
  if (random.below(2, 2) == 0) layout.add_columns();
  return {std::move(layout), cuts, feed, stream};
}

std::vector<int32_t> repeated(std::vector<int32_t> pattern, size_t count) {
  for (size_t index = 0; pattern.size() < count; ++index) pattern.push_back(pattern[index]);
  return pattern;
}

}  // namespace

const std::vector<TableShape>& table_shapes() {
  static const std::vector<TableShape> shapes{
      {"OneFeature", {33}},
      {"Mixed", {255, 256, 3, 1, 0, 40, 31, 9, 300}},
      {"SeveralGroups", repeated({255, 256, 200}, 35)},
      {"ManyNarrowFeatures", repeated({2, 1, 3, 8}, 70)},
      {"TwoByteCodes", repeated({300, 1000, 257, 40}, 30)},
      {"BeyondSharedMemory", {7, 20'000, 5'000, 66'000}},
      {"Sparse", repeated({1, 4, 20, 2, 200}, 80), true},
      {"SparseInSeveralRanges", repeated({255, 256, 2000}, 45), true},
      {"SparseBeyondSharedMemory", repeated({255, 256, 7000}, 60), true}};
  return shapes;
}

BinnedTable::BinnedTable(const TableShape& shape, int64_t rows, RandomKey random, Stream& stream)
    : cuts_(make_cuts(shape)),
      table_(make_table(cuts_, rows, random)),
      matrix_(bin(table_, cuts_, shape.sparse, random.with(1), stream)) {}

Split BinnedTable::random_split(RandomKey random) const {
  Split split;
  split.feature = static_cast<int32_t>(random.below(0, cuts_.feature_count()));
  split.default_left = random.below(1, 2) == 0;
  const int32_t bins = cuts_.bin_count(split.feature);
  split.first_right_bin = static_cast<int32_t>(random.below(2, bins + 1));
  for (int32_t bin = 0; cuts_.is_categorical(split.feature) && bin < bins; ++bin) {
    if (random.below(3 + bin, 2) == 0) split.right_bins.push_back(bin);
  }
  return split;
}

bool BinnedTable::goes_left(const Split& split, int64_t row) const {
  if (std::isnan(table_.at(row, split.feature))) return split.default_left;
  const auto bin = static_cast<int32_t>(code(row, split.feature));
  return split.is_categorical()
             ? !std::binary_search(split.right_bins.begin(), split.right_bins.end(), bin)
             : bin < split.first_right_bin;
}

std::vector<GradientSum> BinnedTable::histogram(const std::vector<uint32_t>& rows,
                                                const GradientSum* pairs) const {
  std::vector<GradientSum> sums(cuts_.slot_count());
  for (const uint32_t row : rows) {
    for (int32_t feature = 0; feature < cuts_.feature_count(); ++feature) {
      if (std::isnan(table_.at(row, feature))) continue;
      sums[cuts_.first_slot(feature) + code(row, feature)] += pairs[row];
    }
  }
  return sums;
}

std::vector<GradientSum> random_pairs(int64_t count, RandomKey random, bool narrow) {
  // No sum may pass the bound that real gradients keep.
  uint32_t least_shift = 29;
  while (count << (64 - least_shift) > int64_t{1} << sum_bits) ++least_shift;
  std::vector<GradientSum> pairs(count);
  for (int64_t row = 0; row < count; ++row) {
    const RandomKey own = random.with(row);
    if (own.below(0, 5) == 0) continue;
    const uint32_t largest = narrow ? 64 - GradientScale::narrow_bits : least_shift;
    const uint32_t shift = own.below(1, 2) == 0 ? largest : 50;
    pairs[row] = {static_cast<int64_t>(own.bits(2)) >> shift,
                  static_cast<int64_t>(own.bits(3) >> shift) + 1};
  }
  return pairs;
}

std::vector<int64_t> terms_of(const std::vector<GradientSum>& pairs, int64_t rows, bool narrow) {
  std::vector<int64_t> terms(2 * pairs.size());
  for (int64_t index = 0; index < size_of(pairs); ++index) {
    const int64_t place = 2 * (index - index % rows) + index % rows;
    terms[place] = narrow ? pack(pairs[index]) : pairs[index].gradient;
    terms[place + rows] = narrow ? 0 : pairs[index].hessian;
  }
  return terms;
}

}  // namespace kindling::cuda
