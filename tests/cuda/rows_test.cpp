// The kernels that read the binned matrix: binning, repartition, leaf values and histograms.

#include <map>
#include <numeric>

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
    ASSERT_EQ(layout.sparse, GetParam().sparse);

    MatrixView view = table.matrix().view();
    auto words = stream().to_host(view.words, layout.sparse ? 0 : rows * layout.row_words());
    auto offsets = stream().to_host(view.row_offsets, layout.sparse ? rows + 1 : 0);
    auto slots = stream().to_host(view.slots, layout.sparse ? offsets.back() : 0);
    view.features = layout.features.data();
    view.groups = layout.groups.data();
    view.words = words.data();
    view.row_offsets = layout.sparse ? offsets.data() : nullptr;
    view.slots = slots.data();
    for (int32_t feature = 0; feature < view.feature_count; ++feature) {
      const ColumnReader column(view, feature);
      for (int64_t row = 0; row < rows; ++row) {
        ASSERT_EQ(column(row), table.code(row, feature))
            << "row " << row << ", feature " << feature;
      }
    }
  });
}

TEST_P(Rows, ArePartitionedStablyAndGivenTheirLeaves) {
  for_each_size_and_schedule([&](int64_t rows, RandomKey random) {
    const BinnedTable table(GetParam(), rows, random, stream());
    RandomTree tree(table, stream());
    tree.split({0}, random);
    tree.split({2}, random);
    tree.split({1, 3, 4}, random);  // of different depths
    stream().wait();
    for (int32_t node = 5; node <= 10; ++node) {
      const RowIds ids = tree.partition.rows_of(node).within;
      EXPECT_EQ(stream().to_host(ids.ids, ids.count), tree.rows[node]);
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

HistogramTask task(int32_t node, int32_t buffer, int32_t parents_buffer = -1) {
  return {{node, buffer, {}, {}, {}, nullptr},
          parents_buffer >= 0,
          {-1, parents_buffer, {}, {}, {}, nullptr}};
}

TEST_P(Rows, AreSummedIntoHistogramsAndSubtracted) {
  const auto check = [&](int64_t rows, RandomKey random) {
    constexpr int32_t outputs = 2;
    const BinnedTable table(GetParam(), rows, random, stream());
    const std::vector<GradientSum> pairs = random_pairs(rows * outputs, random);
    const auto device_pairs = stream().to_device(pairs);
    RandomTree tree(table, stream());
    Histograms histograms(table.matrix(), outputs, 4, stream());
    SingleProcess alone;
    const auto fill = [&](const std::vector<HistogramTask>& tasks) {
      histograms.fill(tasks, tree.partition, device_pairs.data(), alone);
    };
    fill({task(0, 0)});
    tree.split({0}, random);
    fill({task(2, 1, 0)});
    tree.split({1, 2}, random);
    fill({task(3, 2, 0), task(6, 3, 1)});

    const int64_t slots = table.cuts().slot_count();
    for (const auto& [node, buffer] : {std::pair{3, 2}, {4, 0}, {5, 1}, {6, 3}}) {
      for (int32_t output = 0; output < outputs; ++output) {
        EXPECT_TRUE(stream().to_host(histograms.buffer(buffer) + output * slots, slots) ==
                    table.histogram(tree.rows[node], pairs.data() + output * rows))
            << "node " << node << ", output " << output;
      }
    }
  };
  for_each_size_and_schedule(check);
  check(9000, RandomKey(9));  // several blocks a node
}

KINDLING_TEST_EACH_TABLE(Rows);

}  // namespace
}  // namespace kindling::cuda
