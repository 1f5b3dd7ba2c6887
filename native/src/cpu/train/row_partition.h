#pragma once

#include <vector>

#include "common/context.h"
#include "cpu/train/shard_partition.h"
#include "cpu/train/shards.h"
#include "tree/backend.h"

namespace kindling {

// A node's sampled rows in some of the shards, less those that have been read.
struct SampledRows {
  bool empty() const { return shard == end_shard; }

  int32_t node;
  int32_t shard;
  int32_t end_shard;
  ShardPartition::Position position = 0;  // in that shard
};

// Which rows are in which node. Rows that sampling left out are kept apart: histograms skip them,
// but they too must reach a leaf, for their margins.
class RowPartition {
 public:
  RowPartition(const BinnedMatrix& matrix, Shards shards, const Context& context);

  // To start a tree, call start_tree, and then for each shard start_root. If the tree samples rows,
  // first fill the shard's sampled_bitmap.
  void start_tree(bool samples_rows);
  Span<uint64_t> sampled_bitmap(int64_t shard) { return sampled_[shard].root_bitmap(); }
  void start_root(int64_t shard);

  int64_t rows() const { return shards_.rows(); }
  int64_t sampled_count(int32_t node) const { return sampled_count(sampled_rows(node)); }
  int64_t sampled_count(SampledRows unread) const;
  SampledRows sampled_rows(int32_t node) const { return {node, 0, shards_.count()}; }

  // Takes from `rows` the first shard, and as many more as bring them nearest to `count`.
  SampledRows take_shards(SampledRows& rows, int64_t count) const;

  // Moves the next of `rows` to `ids`, and returns how many. It may write list_overshoot more.
  int64_t read(SampledRows& rows, Span<uint32_t> ids) const;

  void split(Span<const NodeSplit> splits);

  // As TreeBackend::finish_tree.
  void add_leaf_values(const Leaves& leaves, Span<const float> leaf_values, Planes<float> margins);

 private:
  void assign_routes(Span<const NodeSplit> splits);

  // Calls visit(partition) for the sampled rows of a shard, and for the others if there are any.
  template <typename Visit>
  void for_each_kind(int64_t shard, const Visit& visit);

  const BinnedMatrix& matrix_;
  Shards shards_;
  const Context& context_;
  std::vector<ShardPartition> sampled_;
  std::vector<ShardPartition> unsampled_;  // none until a tree samples rows
  bool samples_rows_ = false;
  std::vector<Route> routes_;
};

}  // namespace kindling
