#include "cuda/train/row_partition.h"

#include "math/bits.h"

namespace kindling::cuda {
namespace {

constexpr int64_t splits_reserved = 4096;

int64_t tiles_of(RowIds rows) { return divide_up(rows.count, partition_tile); }

}  // namespace

RowPartition::RowPartition(const DeviceMatrix& matrix, Stream& stream)
    : matrix_(matrix),
      stream_(stream),
      ids_(2 * matrix.rows()),
      left_counts_(splits_reserved),
      received_counts_(splits_reserved) {}

void RowPartition::reset() {
  number_rows(stream_, ids_.data(), matrix_.rows());
  nodes_.assign(1, {{ids_.data(), static_cast<uint32_t>(matrix_.rows())}, nullptr, false});
  uncounted_.clear();
}

void RowPartition::split(Span<const NodeSplit> splits) {
  receive_counts();
  left_counts_.reserve(splits.size());
  received_counts_.reserve(splits.size());
  for (const NodeSplit& split : splits) {
    const RowIds rows = nodes_[split.node].within;
    const int64_t place = rows.ids - ids_.data();
    uint32_t* destination =
        ids_.data() + (place < matrix_.rows() ? place + matrix_.rows() : place - matrix_.rows());
    partition_jobs_.add({rows, destination, route_of(*split.split), 0}, tiles_of(rows));

    const uint32_t* left_count = left_counts_.data() + uncounted_.size();
    nodes_.resize(std::max<size_t>(nodes_.size(), split.left_child + 2));
    nodes_[split.left_child] = {{destination, rows.count}, left_count, false};
    nodes_[split.left_child + 1] = {{destination, rows.count}, left_count, true};
    uncounted_.push_back(split.left_child);
  }
  partition_rows(stream_, matrix_.view(), partition_jobs_.send(stream_), send_sets(),
                 left_counts_.data());
  stream_.download(left_counts_.data(), splits.size(), received_counts_.data());
  counted_by_wait_ = stream_.wait_count() + 1;
}

NodeRows RowPartition::rows_of(int32_t node) {
  if (stream_.wait_count() >= counted_by_wait_) receive_counts();
  return nodes_[node];
}

void RowPartition::add_leaves(const Leaves& leaves, Span<const float> leaf_values,
                              Planes<float> margins) {
  receive_counts();
  for (const int32_t leaf : leaves.partitioned) {
    const RowIds rows = nodes_[leaf].within;
    leaf_jobs_.add({rows, leaf, false, {0, 0, -1, false}, 0}, tiles_of(rows));
  }
  for (const NodeSplit& split : leaves.last_splits) {
    const RowIds rows = nodes_[split.node].within;
    leaf_jobs_.add({rows, split.left_child, true, route_of(*split.split), 0}, tiles_of(rows));
  }
  add_leaf_values(stream_, matrix_.view(), leaf_jobs_.send(stream_), send_sets(),
                  stream_.send_to_scratch(leaf_values), margins);
}

// The grower searches the children of one level before it splits the next, so it never waits here.
void RowPartition::receive_counts() {
  if (!uncounted_.empty() && stream_.wait_count() < counted_by_wait_) stream_.wait();
  for (size_t index = 0; index < uncounted_.size(); ++index) {
    for (const int32_t child : {uncounted_[index], uncounted_[index] + 1}) {
      nodes_[child].left_count = received_counts_.data() + index;
      nodes_[child] = {nodes_[child].resolve(), nullptr, false};
    }
  }
  uncounted_.clear();
}

Route RowPartition::route_of(const Split& split) {
  Route route{split.feature, static_cast<uint32_t>(split.first_right_bin), -1, split.default_left};
  if (split.is_categorical()) {
    route.first_set_word = size_of(sets_);
    sets_.resize(sets_.size() + divide_up(matrix_.layout().features[split.feature].bin_count, 32));
    for (const int32_t bin : split.right_bins) {
      set_bit(&sets_[route.first_set_word], bin);
    }
  }
  return route;
}

const uint32_t* RowPartition::send_sets() {
  const uint32_t* sent = stream_.send_to_scratch(sets_);
  sets_.clear();
  return sent;
}

}  // namespace kindling::cuda
