#pragma once

#include <array>
#include <vector>

#include "common/context.h"
#include "cpu/train/route.h"
#include "cpu/train/shards.h"
#include "tree/backend.h"

namespace kindling {

// Which rows are in which node. Rows that sampling left out are kept apart: histograms skip them,
// but they too must reach a leaf, for their margins.
class RowPartition {
 public:
  RowPartition(const BinnedMatrix& matrix, Shards shards, const Context& context);

  // To start a tree, fill each shard's root_ids with its sampled rows and then the others.
  Span<uint32_t> root_ids(int32_t shard);
  void start_root(int32_t shard, int64_t sampled_rows);

  int64_t sampled_count(int32_t node) const;

  // Copies `count` of the node's sampled rows, from the `first` onwards.
  void copy_sampled(int32_t node, int64_t first, int64_t count, uint32_t* output) const;

  void split(Span<const NodeSplit> splits);

  // As Backend::finish_tree.
  void add_leaf_values(const Leaves& leaves, Span<const float> leaf_values, Planes<float> margins);

 private:
  // A node's rows within one shard: the sampled, and the others. They lie in one of the two arrays
  // of ids, and its children's lie at the same places in the other.
  using NodeRows = std::array<Span<uint32_t>, 2>;

  struct alignas(64) Shard {
    std::vector<NodeRows> nodes;
  };

  void assign_routes(Span<const NodeSplit> splits);
  uint32_t* in_other_array(uint32_t* id);

  const BinnedMatrix& matrix_;
  Shards ranges_;
  const Context& context_;
  Buffer<uint32_t> ids_;  // two arrays, end to end
  std::vector<Shard> shards_;
  std::vector<Route> routes_;
};

}  // namespace kindling
