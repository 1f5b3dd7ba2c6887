#include "data/digest.h"

#include "math/random.h"

namespace kindling {
namespace {

// Models record digests, so a change to these numbers or to the hash makes old data look new.
enum class Role : uint64_t { feature = 1, label = 2, weight = 3, base_margin = 4 };

// 64 bits as two lanes, since AVX2 and NEON multiply no wider integers.
struct Lanes {
  void operator+=(Lanes other) {
    high += other.high;
    low += other.low;
  }

  uint32_t high = 0;
  uint32_t low = 0;
};

Lanes key_of(Role role, int64_t column) {
  const uint64_t bits = RandomKey(static_cast<uint64_t>(role)).bits(column);
  return {static_cast<uint32_t>(bits >> 32) | 1, static_cast<uint32_t>(bits)};
}

// One to one, and zero only for zero.
uint32_t scramble(uint32_t bits, uint32_t odd_multiplier) {
  return (bits ^ (bits >> 16)) * odd_multiplier;
}

// Zero for a missing value. Since the high key is not zero, no other value gives that, and no two
// values of a column give the same: a change to one cell always changes its row's hash.
Lanes hash_cell(Lanes key, float value) {
  const auto bits = bit_cast<uint32_t>(value + 0.0F);  // -0 becomes 0
  const uint32_t low = scramble(scramble(bits ^ key.low, 0x85EBCA6B), 0xC2B2AE35);
  const uint32_t high = scramble(low + key.high, 0x9E3779B1);
  const uint32_t mask = std::isnan(value) ? 0 : UINT32_MAX;
  return {high & mask, low & mask};
}

void add_to(Digest& sum, Digest term) {
  sum.high += term.high;
  sum.low += term.low;
}

Digest mix(uint64_t high, uint64_t low) {
  return {RandomKey(high).bits(low), RandomKey(low).bits(high)};
}

}  // namespace

DigestBuilder::DigestBuilder(const Targets& targets, int64_t features, const Context& context)
    : targets_(targets),
      context_(context),
      high_keys_(features),
      low_keys_(features),
      high_hashes_(targets.rows),
      low_hashes_(targets.rows) {
  for (int64_t feature = 0; feature < features; ++feature) {
    const Lanes key = key_of(Role::feature, feature);
    high_keys_[feature] = key.high;
    low_keys_[feature] = key.low;
  }
}

void DigestBuilder::add_dense_rows(int64_t first_row, int64_t count, const float* values) {
  const int64_t features = size_of(low_keys_);
  run_vectorised(context_.instruction_set, [&] {
    for (int64_t row = 0; row < count; ++row) {
      const float* cells = values + row * features;
      Lanes hash;
      for (int64_t feature = 0; feature < features; ++feature) {
        hash += hash_cell({high_keys_[feature], low_keys_[feature]}, cells[feature]);
      }
      high_hashes_[first_row + row] = hash.high;
      low_hashes_[first_row + row] = hash.low;
    }
  });
}

void DigestBuilder::add_sparse_row(int64_t row, Span<const BatchBlocks::Entry> entries) {
  Lanes hash;
  for (const auto [feature, value] : entries) {
    hash += hash_cell({high_keys_[feature], low_keys_[feature]}, value);
  }
  high_hashes_[row] = hash.high;
  low_hashes_[row] = hash.low;
}

void DigestBuilder::add_targets(int64_t begin, int64_t end) {
  const auto add_column = [&](Lanes key, const auto& value_at) {
    run_vectorised(context_.instruction_set, [&] {
      for (int64_t row = begin; row < end; ++row) {
        const Lanes hash = hash_cell(key, value_at(row));
        high_hashes_[row] += hash.high;
        low_hashes_[row] += hash.low;
      }
    });
  };
  const auto add_planes = [&](Role role, Planes<const float> planes) {
    for (int32_t plane = 0; plane < planes.count; ++plane) {
      add_column(key_of(role, plane),
                 [values = planes[plane]](int64_t row) { return values[row]; });
    }
  };
  add_planes(Role::label, targets_.label_planes());
  add_planes(Role::base_margin, targets_.base_margin_planes());
  add_column(key_of(Role::weight, 0), [&](int64_t row) { return targets_.weight(row); });
}

Digest DigestBuilder::sum_rows(int64_t begin, int64_t end) const {
  Digest sum;
  for (int64_t row = begin; row < end; ++row) {
    if (targets_.weight(row) > 0) add_to(sum, mix(high_hashes_[row], low_hashes_[row]));
  }
  return sum;
}

Digest DigestBuilder::sum_queries(int64_t begin, int64_t end) const {
  const std::vector<int64_t>& offsets = targets_.group_offsets;
  Digest sum;
  for (int64_t query = begin; query < end; ++query) {
    if (targets_.weight(offsets[query]) == 0) continue;  // a query's rows share one weight
    const Digest rows = sum_rows(offsets[query], offsets[query + 1]);
    add_to(sum, mix(rows.high, rows.low));
  }
  return sum;
}

Digest DigestBuilder::finish() {
  constexpr int64_t block = 4096;
  Executor& executor = context_.executor;
  executor.run_blocks(targets_.rows, block,
                      [&](int64_t begin, int64_t end, int32_t) { add_targets(begin, end); });

  const bool grouped = !targets_.group_offsets.empty();
  const int64_t terms = grouped ? size_of(targets_.group_offsets) - 1 : targets_.rows;
  std::vector<Digest> by_thread(executor.thread_count());
  executor.run_blocks(terms, block, [&](int64_t begin, int64_t end, int32_t thread) {
    add_to(by_thread[thread], grouped ? sum_queries(begin, end) : sum_rows(begin, end));
  });

  // Gathered and not reduced, since an allreduce need not wrap.
  Digest digest;
  for (const Digest part : context_.communicator.allgather(by_thread)) add_to(digest, part);
  return digest;
}

}  // namespace kindling
