#include "cpu/train/row_partition.h"

namespace kindling {
namespace {

// Fewer rows are moved sooner than another thread could be told.
constexpr int64_t fewest_parallel_rows = 1024;

std::vector<ShardPartition> partition_each(Shards shards, InstructionSet set) {
  std::vector<ShardPartition> partitions;
  partitions.reserve(shards.count());
  for (int32_t shard = 0; shard < shards.count(); ++shard) {
    partitions.emplace_back(shards.begin(shard), shards.size(shard), set);
  }
  return partitions;
}

void fill_bitmap(Span<uint64_t> bitmap, int64_t bits) {
  std::fill(bitmap.begin(), bitmap.end(), ~uint64_t{0});
  if (bits % word_bits != 0) bitmap[bits / word_bits] >>= word_bits - bits % word_bits;
}

}  // namespace

RowPartition::RowPartition(const BinnedMatrix& matrix, Shards shards, const Context& context)
    : matrix_(matrix),
      shards_(shards),
      context_(context),
      sampled_(partition_each(shards, context.instruction_set)) {}

template <typename Visit>
void RowPartition::for_each_kind(int64_t shard, const Visit& visit) {
  visit(sampled_[shard]);
  if (samples_rows_) visit(unsampled_[shard]);
}

void RowPartition::start_tree(bool samples_rows) {
  samples_rows_ = samples_rows;
  if (samples_rows && unsampled_.empty()) {
    unsampled_ = partition_each(shards_, context_.instruction_set);
  }
}

void RowPartition::start_root(int64_t shard) {
  const Span<uint64_t> sampled = sampled_[shard].root_bitmap();
  const Span<uint64_t> rest = samples_rows_ ? unsampled_[shard].root_bitmap() : sampled;
  fill_bitmap(rest, shards_.size(shard));
  for (int64_t word = 0; samples_rows_ && word < rest.size(); ++word) rest[word] &= ~sampled[word];
  for_each_kind(shard, [](ShardPartition& rows) { rows.start_root(); });
}

int64_t RowPartition::sampled_count(SampledRows unread) const {
  int64_t count = 0;
  for (; !unread.empty(); ++unread.shard) count += sampled_[unread.shard].count(unread.node);
  return count;
}

SampledRows RowPartition::take_shards(SampledRows& rows, int64_t count) const {
  const int32_t first = rows.shard;
  do {
    count -= sampled_[rows.shard++].count(rows.node);
  } while (!rows.empty() && 2 * count >= sampled_[rows.shard].count(rows.node));
  return {rows.node, first, rows.shard};
}

int64_t RowPartition::read(SampledRows& rows, Span<uint32_t> ids) const {
  int64_t count = 0;
  while (!rows.empty() && ids.size() - count >= ShardPartition::least_room) {
    const ShardPartition& shard = sampled_[rows.shard];
    count += shard.read(rows.node, rows.position, ids.subspan(count, ids.size() - count));
    if (shard.is_read(rows.node, rows.position)) rows = {rows.node, rows.shard + 1, rows.end_shard};
  }
  return count;
}

void RowPartition::split(Span<const NodeSplit> splits) {
  assign_routes(splits);
  int64_t rows = 0;
  for (int64_t index = 0; index < splits.size() && rows < fewest_parallel_rows; ++index) {
    rows += sampled_count(splits[index].node);
  }
  const auto split_shard = [&](int64_t shard, int32_t) {
    for_each_kind(shard, [&](ShardPartition& partition) {
      for (int64_t index = 0; index < splits.size(); ++index) {
        partition.split(splits[index].node, splits[index].left_child, routes_[index]);
      }
    });
  };
  context_.executor.run_if(rows >= fewest_parallel_rows, shards_.count(), split_shard);
}

void RowPartition::add_leaf_values(const Leaves& leaves, Span<const float> leaf_values,
                                   Planes<float> margins) {
  assign_routes(leaves.last_splits);
  const auto add_output = [&](ShardPartition& partition, int32_t output) {
    const auto value_of = [&](int64_t node) { return leaf_values[node * margins.count + output]; };
    for (const int32_t leaf : leaves.partitioned) {
      partition.add_value(leaf, value_of(leaf), margins[output]);
    }
    for (int64_t index = 0; index < leaves.last_splits.size(); ++index) {
      const NodeSplit& split = leaves.last_splits[index];
      partition.add_values(split.node, routes_[index], value_of(split.left_child),
                           value_of(split.left_child + 1), margins[output]);
    }
  };
  context_.executor.run(shards_.count(), [&](int64_t shard, int32_t) {
    for (int32_t output = 0; output < margins.count; ++output) {
      for_each_kind(shard, [&](ShardPartition& partition) { add_output(partition, output); });
    }
  });
}

void RowPartition::assign_routes(Span<const NodeSplit> splits) {
  if (size_of(routes_) < splits.size()) routes_.resize(splits.size());
  for (int64_t index = 0; index < splits.size(); ++index) {
    routes_[index].assign(*splits[index].split, matrix_, context_.instruction_set);
  }
}

}  // namespace kindling
