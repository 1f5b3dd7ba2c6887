#include "cpu/train/row_partition.h"

#include "common/read_ahead.h"
#include "cpu/train/partition_kernel.h"

namespace kindling {
namespace {

// Fewer rows are moved sooner than another thread could be told.
constexpr int64_t fewest_parallel_rows = 1024;

}  // namespace

RowPartition::RowPartition(const BinnedMatrix& matrix, Shards shards, const Context& context)
    : matrix_(matrix),
      ranges_(shards),
      context_(context),
      ids_(2 * shards.rows()),
      shards_(shards.count()) {}

Span<uint32_t> RowPartition::root_ids(int32_t shard) {
  return {ids_.data() + ranges_.begin(shard), ranges_.end(shard) - ranges_.begin(shard)};
}

void RowPartition::start_root(int32_t shard, int64_t sampled_rows) {
  const Span<uint32_t> ids = root_ids(shard);
  shards_[shard].nodes.assign(
      1, {ids.subspan(0, sampled_rows), ids.subspan(sampled_rows, ids.size() - sampled_rows)});
}

int64_t RowPartition::sampled_count(int32_t node) const {
  int64_t count = 0;
  for (const Shard& shard : shards_) count += shard.nodes[node][0].size();
  return count;
}

void RowPartition::copy_sampled(int32_t node, int64_t first, int64_t count,
                                uint32_t* output) const {
  for (const Shard& shard : shards_) {
    const Span<const uint32_t> rows = shard.nodes[node][0];
    const int64_t skipped = std::min(first, rows.size());
    const int64_t copied = std::min(count, rows.size() - skipped);
    output = std::copy_n(rows.data() + skipped, copied, output);
    first -= skipped;
    count -= copied;
  }
}

void RowPartition::split(Span<const NodeSplit> splits) {
  assign_routes(splits);
  int64_t rows = 0;
  size_t node_count = shards_[0].nodes.size();
  for (const NodeSplit& split : splits) {
    rows += sampled_count(split.node);
    node_count = std::max<size_t>(node_count, split.left_child + 2);
  }

  const auto split_shard = [&](int64_t shard, int32_t) {
    std::vector<NodeRows>& nodes = shards_[shard].nodes;
    nodes.resize(node_count);
    for (int64_t index = 0; index < splits.size(); ++index) {
      const NodeSplit& split = splits[index];
      for (const size_t kind : {0, 1}) {
        const Span<uint32_t> parent = nodes[split.node][kind];
        if (parent.empty()) continue;
        uint32_t* output = in_other_array(parent.data());
        const int64_t left =
            partition_rows(parent, routes_[index], context_.instruction_set, output);
        nodes[split.left_child][kind] = {output, left};
        nodes[split.left_child + 1][kind] = {output + left, parent.size() - left};
      }
    }
  };
  context_.executor.run_if(rows >= fewest_parallel_rows, ranges_.count(), split_shard);
}

void RowPartition::add_leaf_values(const Leaves& leaves, Span<const float> leaf_values,
                                   Planes<float> margins) {
  assign_routes(leaves.last_splits);
  context_.executor.run(ranges_.count(), [&](int64_t shard, int32_t) {
    const std::vector<NodeRows>& nodes = shards_[shard].nodes;
    for (int32_t output = 0; output < margins.count; ++output) {
      float* plane = margins[output];
      const auto value_of = [&](int64_t node) {
        return leaf_values[node * margins.count + output];
      };
      for (const int32_t leaf : leaves.partitioned) {
        const float value = value_of(leaf);
        for (const Span<uint32_t>& rows : nodes[leaf]) {
          read_ahead(
              rows.size(), [&](int64_t index) { return rows[index]; },
              [&](int64_t, uint32_t row) { plane[row] += value; });
        }
      }
      for (int64_t index = 0; index < leaves.last_splits.size(); ++index) {
        const NodeSplit& split = leaves.last_splits[index];
        for (const Span<uint32_t>& rows : nodes[split.node]) {
          add_routed_values(rows, routes_[index], value_of(split.left_child),
                            value_of(split.left_child + 1), context_.instruction_set, plane);
        }
      }
    }
  });
}

void RowPartition::assign_routes(Span<const NodeSplit> splits) {
  if (size_of(routes_) < splits.size()) routes_.resize(splits.size());
  for (int64_t index = 0; index < splits.size(); ++index) {
    routes_[index].assign(*splits[index].split, matrix_);
  }
}

uint32_t* RowPartition::in_other_array(uint32_t* id) {
  return id < ids_.data() + ranges_.rows() ? id + ranges_.rows() : id - ranges_.rows();
}

}  // namespace kindling
