#include "cuda/train/row_partition.h"

#include "cuda/primitives/job_list.h"
#include "math/bits.h"

namespace kindling::cuda {
namespace {

constexpr int64_t splits_reserved = 4096;

int64_t tiles_of(RowIds rows) { return divide_up(rows.count, partition_tile); }

}  // namespace

RowPartition::RowPartition(const DeviceMatrix& matrix, Stream& stream)
    : matrix_(matrix),
      stream_(stream),
      ids_{DeviceArray<uint32_t>(matrix.rows()), DeviceArray<uint32_t>(matrix.rows())},
      received_counts_(splits_reserved) {}

void RowPartition::reset() {
  nodes_.assign(1, {{nullptr, 0, static_cast<uint32_t>(matrix_.rows())}, nullptr, false});
  uncounted_.clear();
}

void RowPartition::split(Span<const NodeSplit> splits) {
  receive_counts();
  received_counts_.reserve(splits.size());
  const auto other_array = [&](RowIds rows) {
    return ids_[rows.array == ids_[0].data() ? 1 : 0].data();
  };
  JobList<PartitionJob> list;
  std::vector<uint32_t> sets;
  for (const NodeSplit& split : splits) {
    const RowIds rows = nodes_[split.node].within;
    list.add({rows, other_array(rows) + rows.first, route_of(*split.split, sets), 0},
             tiles_of(rows));
  }
  const auto [jobs, sent_sets, counts] =
      list.send(stream_, sets, std::vector<SideCounts>(splits.size()));
  partition_rows(stream_, matrix_.view(), jobs, sent_sets, counts);
  stream_.download(counts, splits.size(), received_counts_.data());
  counted_by_wait_ = stream_.wait_count() + 1;

  for (const NodeSplit& split : splits) {
    RowIds rows = nodes_[split.node].within;
    rows.array = other_array(rows);
    nodes_.resize(std::max<size_t>(nodes_.size(), split.left_child + 2));
    nodes_[split.left_child] = {rows, counts + uncounted_.size(), false};
    nodes_[split.left_child + 1] = {rows, counts + uncounted_.size(), true};
    uncounted_.push_back(split.left_child);
  }
}

NodeRows RowPartition::rows_of(int32_t node) {
  if (stream_.wait_count() >= counted_by_wait_) receive_counts();
  return nodes_[node];
}

void RowPartition::add_leaves(const Leaves& leaves, Span<const float> leaf_values,
                              Planes<float> margins) {
  receive_counts();
  JobList<LeafJob> list;
  std::vector<uint32_t> sets;
  for (const int32_t leaf : leaves.partitioned) {
    const RowIds rows = nodes_[leaf].within;
    list.add({rows, leaf, false, {}, 0}, tiles_of(rows));
  }
  for (const NodeSplit& split : leaves.last_splits) {
    const RowIds rows = nodes_[split.node].within;
    list.add({rows, split.left_child, true, route_of(*split.split, sets), 0}, tiles_of(rows));
  }
  const auto [jobs, sent_sets, values] = list.send(stream_, sets, leaf_values);
  add_leaf_values(stream_, matrix_.view(), jobs, sent_sets, values, margins);
}

// The grower searches the children of one level before it splits the next, so it never waits here.
void RowPartition::receive_counts() {
  if (!uncounted_.empty() && stream_.wait_count() < counted_by_wait_) stream_.wait();
  for (size_t index = 0; index < uncounted_.size(); ++index) {
    for (const int32_t child : {uncounted_[index], uncounted_[index] + 1}) {
      nodes_[child].counts = received_counts_.data() + index;
      nodes_[child] = {nodes_[child].resolve(), nullptr, false};
    }
  }
  uncounted_.clear();
}

Route RowPartition::route_of(const Split& split, std::vector<uint32_t>& sets) const {
  const Layout& layout = matrix_.layout();
  Route route{layout.features[split.feature],
              layout.sparse ? CodeColumn{} : layout.for_routing[split.feature], -1,
              static_cast<uint32_t>(split.first_right_bin), split.default_left};
  if (split.is_categorical()) {
    route.first_set_word = size_of(sets);
    sets.resize(sets.size() + divide_up(route.bins.bin_count, 32));
    for (const int32_t bin : split.right_bins) set_bit(&sets[route.first_set_word], bin);
  }
  return route;
}

}  // namespace kindling::cuda
