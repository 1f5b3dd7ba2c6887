#pragma once

#include <vector>

#include "common/buffer.h"
#include "common/context.h"
#include "data/batch_blocks.h"
#include "data/targets.h"

namespace kindling {

// A checksum of the rows of positive weight. It is no secret, and no defence against a forger.
struct Digest {
  uint64_t high = 0;
  uint64_t low = 0;
};

// Every level is a wrapping sum, so that no order, layout or division of the rows matters:
//
//   row    = sum of hash(column, value) over its present features, labels, weight and base margins
//   query  = sum of mix(row) over its rows
//   digest = sum of mix(query), or without queries of mix(row)
//
// The mixing between the levels ties each cell to its row, and each row to its query.
class DigestBuilder {
 public:
  DigestBuilder(const Targets& targets, int64_t features, const Context& context);

  // Each row must be added once, in either form. Threads may add different rows at the same time.
  void add_dense_rows(int64_t first_row, int64_t count, const float* values);
  void add_sparse_row(int64_t row, Span<const BatchBlocks::Entry> entries);

  // Gives the digest of all workers' rows.
  Digest finish();

 private:
  void add_targets(int64_t begin, int64_t end);
  Digest sum_rows(int64_t begin, int64_t end) const;
  Digest sum_queries(int64_t begin, int64_t end) const;

  const Targets& targets_;
  const Context& context_;
  // The halves of each feature's key, and of each row's hash. Apart, their loops vectorise.
  std::vector<uint32_t> high_keys_;
  std::vector<uint32_t> low_keys_;
  Buffer<uint32_t> high_hashes_;
  Buffer<uint32_t> low_hashes_;
};

}  // namespace kindling
