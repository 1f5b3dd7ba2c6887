// The kernels that read the binned matrix: binning, repartition, leaf values and histograms.

#include <map>
#include <numeric>

#include "cuda/primitives/job_list.h"
#include "cuda/train/histograms.h"
#include "support/binned_table.h"

namespace kindling::cuda {
namespace {

// Splits nodes at random on the device, and keeps each node's rows on the host too.
class RandomTree {
 public:
  RandomTree(const BinnedTable& table, Stream& stream)
      : table_(table), partition(table.matrix(), stream) {
    partition.reset();
    rows.emplace_back(table.matrix().rows());
    std::iota(rows[0].begin(), rows[0].end(), 0);
  }

  std::vector<NodeSplit> plan(const std::vector<int32_t>& nodes, RandomKey random) {
    std::vector<NodeSplit> planned;
    for (const int32_t node : nodes) {
      const Split& split = splits_[node] = table_.random_split(random.with(node));
      const auto left = static_cast<int32_t>(rows.size());
      rows.resize(left + 2);
      for (const uint32_t row : rows[node]) {
        rows[table_.goes_left(split, row) ? left : left + 1].push_back(row);
      }
      planned.push_back({node, left, &split, true});
    }
    return planned;
  }

  void split(const std::vector<int32_t>& nodes, RandomKey random) {
    const std::vector<NodeSplit> planned = plan(nodes, random);
    partition.split(planned);
  }

 private:
  const BinnedTable& table_;
  std::map<int32_t, Split> splits_;

 public:
  RowPartition partition;
  std::vector<std::vector<uint32_t>> rows;
};

using Rows = TableTest;

TEST_P(Rows, AreBinnedAsTheCutsSay) {
  for_each_size_and_schedule([&](int64_t rows, RandomKey random) {
    const BinnedTable table(GetParam(), rows, random, stream());
    const Layout& layout = table.matrix().layout();
    MatrixView view = table.matrix().view();
    auto codes = stream().to_host(view.codes, layout.code_bytes);
    auto offsets = stream().to_host(view.row_offsets, layout.sparse ? rows + 1 : 0);
    auto slots = stream().to_host(view.slots, layout.entry_count);
    view.codes = codes.data();
    view.row_offsets = offsets.data();
    view.slots = slots.data();
    for (int32_t feature = 0; feature < table.cuts().feature_count(); ++feature) {
      for (int64_t row = 0; row < rows; ++row) {
        const auto is_right = [&](uint32_t code) { return code == table.code(row, feature); };
        ASSERT_TRUE(layout.sparse ? is_right(view.sparse_code(layout.features[feature], row))
                                  : is_right(view.dense_code(layout.in_panels[feature], row)) &&
                                        is_right(view.dense_code(layout.for_routing[feature], row)))
            << "row " << row << ", feature " << feature;
      }
    }
  });
}

TEST_P(Rows, ArePartitionedAndGivenTheirLeaves) {
  for_each_size_and_schedule([&](int64_t rows, RandomKey random) {
    const BinnedTable table(GetParam(), rows, random, stream());
    RandomTree tree(table, stream());
    tree.split({0}, random);
    tree.split({2}, random);
    tree.split({1, 3, 4}, random);  // of different depths
    stream().wait();
    for (int32_t node = 5; node <= 10; ++node) {
      const RowIds ids = tree.partition.rows_of(node).within;
      std::vector<uint32_t> found = stream().to_host(ids.array + ids.first, ids.count);
      std::sort(found.begin(), found.end());
      EXPECT_EQ(found, tree.rows[node]);
    }

    constexpr int32_t outputs = 2;
    const std::vector<int32_t> leaves{5, 7, 8, 10};
    const std::vector<NodeSplit> last_splits = tree.plan({6, 9}, random);
    std::vector<float> leaf_values(tree.rows.size() * outputs);
    std::iota(leaf_values.begin(), leaf_values.end(), 0.0F);
    std::vector<float> expected(rows * outputs, 0.5F);
    const auto margins = stream().to_device(expected);
    tree.partition.add_leaves({leaves, last_splits}, leaf_values, {margins.data(), rows, outputs});
    for (const int32_t leaf : {5, 7, 8, 10, 11, 12, 13, 14}) {
      for (const uint32_t row : tree.rows[leaf]) {
        expected[row] += leaf_values[leaf * outputs];
        expected[rows + row] += leaf_values[leaf * outputs + 1];
      }
    }
    EXPECT_TRUE(same_bits(stream().to_host(margins.data(), margins.size()), expected));
  });
}

// The totals make a poor guess at the node's rows, which must cost only time.
HistogramTask task(int32_t node, int32_t buffer, int32_t parents_buffer = -1) {
  static const GradientSum totals[] = {{0, 0}, {0, 1}};
  return {{node, buffer, {totals + node % 2, 1}, {}, {}, nullptr},
          parents_buffer >= 0,
          {-1, parents_buffer, {totals + 1, 1}, {}, {}, nullptr}};
}

// The slots of missing values are cleared.
std::vector<GradientSum> download_bins(Stream& stream, const Cuts& cuts, const GradientSum* sums) {
  std::vector<GradientSum> found = stream.to_host(sums, cuts.slot_count());
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    if (cuts.code_count(feature) == cuts.bin_count(feature)) continue;
    found[cuts.first_slot(feature) + cuts.bin_count(feature)] = {};
  }
  return found;
}

TEST_P(Rows, AreSummedIntoHistogramsAndSubtracted) {
  const auto check = [&](int64_t rows, RandomKey random, bool narrow) {
    constexpr int32_t outputs = 2;
    const BinnedTable table(GetParam(), rows, random, stream());
    const std::vector<GradientSum> pairs = random_pairs(rows * outputs, random, narrow);
    const auto terms = stream().to_device(terms_of(pairs, rows, narrow));
    RandomTree tree(table, stream());
    Histograms histograms(table.matrix(), outputs, 4, stream());
    SingleProcess alone;
    const auto fill = [&](const std::vector<HistogramTask>& tasks) {
      histograms.fill(tasks, tree.partition, {terms.data(), rows, narrow}, alone);
    };
    fill({task(0, 0)});
    tree.split({0}, random);
    fill({task(2, 1, 0)});
    tree.split({1, 2}, random);
    fill({task(3, 2, 0), task(6, 3, 1)});

    const int64_t slots = table.cuts().slot_count();
    for (const auto& [node, buffer] : {std::pair{3, 2}, {4, 0}, {5, 1}, {6, 3}}) {
      for (int32_t output = 0; output < outputs; ++output) {
        EXPECT_TRUE(
            download_bins(stream(), table.cuts(), histograms.buffer(buffer) + output * slots) ==
            table.histogram(tree.rows[node], pairs.data() + output * rows))
            << "node " << node << ", output " << output;
      }
    }
  };
  bool narrow = false;
  for_each_size_and_schedule(
      [&](int64_t rows, RandomKey random) { check(rows, random, narrow = !narrow); });
  for (const bool each : {false, true}) check(9000, RandomKey(9), each);  // several blocks a node
}

// One block takes all the rows, and the sums of its few bins pass 2^32 several times.
using FewBins = GpuTest;

TEST_F(FewBins, HoldNarrowSumsOfAnySize) {
  constexpr int64_t rows = 60'000;
  constexpr int64_t largest = int64_t{1} << GradientScale::narrow_bits;
  for (const TableShape& shape : {TableShape{"", {1, 2, 2}}, TableShape{"", {1, 1}, true}}) {
    const BinnedTable table(shape, shape.sparse ? 3 * rows : rows, RandomKey(1), stream());
    const std::vector<GradientSum> pairs(table.matrix().rows(), {-largest, largest});
    const auto terms = stream().to_device(terms_of(pairs, size_of(pairs), true));
    const auto sums = stream().to_device(std::vector<GradientSum>(table.cuts().slot_count()));
    RandomTree tree(table, stream());
    JobList<HistogramJob> list;
    list.add({tree.partition.rows_of(0), 0, 1, 0, -1, 0}, 1);
    build_histograms(stream(), table.matrix(), std::get<0>(list.send(stream())),
                     {terms.data(), size_of(pairs), true}, sums.data());
    const std::vector<GradientSum> expected = table.histogram(tree.rows[0], pairs.data());
    ASSERT_GT(expected[0].hessian, int64_t{1} << 32);
    EXPECT_TRUE(download_bins(stream(), table.cuts(), sums.data()) == expected);
  }
}

KINDLING_TEST_EACH_TABLE(Rows);

}  // namespace
}  // namespace kindling::cuda
