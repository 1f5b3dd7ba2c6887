#include "cpu/train/tree_gradients.h"

#include <array>
#include <mutex>
#include <numeric>

#include "common/read_ahead.h"
#include "cpu/train/partition_kernel.h"

namespace kindling {
namespace {

float row_importance(GradientPlanes planes, int64_t row) {
  float squared = 0;
  for (int32_t output = 0; output < planes.gradients.count; ++output) {
    squared += squared_importance(planes.gradients[output][row], planes.hessians[output][row]);
  }
  return squared;
}

// Neighbours mostly share an exponent, and increments of one counter would wait for each other.
// So consecutive values go to different tables.
class ExponentCounts {
 public:
  void add(const float* values, int64_t count) {
    read_ahead<tables>(
        count, [&](int64_t index) { return ExponentHistogram::exponent_of(values[index]); },
        [&](uint64_t index, uint32_t exponent) { ++counts_[exponent][index % tables]; });
  }

  void add_to(int64_t* totals) const {
    for (int32_t exponent = 0; exponent < ExponentHistogram::buckets; ++exponent) {
      for (const int64_t count : counts_[exponent]) totals[exponent] += count;
    }
  }

 private:
  static constexpr int64_t tables = 8;

  std::array<std::array<int64_t, tables>, ExponentHistogram::buckets> counts_{};
};

// Distributes consecutive rows: to the right if sampling gave them no factor.
Gap separate_unsampled_rows(Span<const float> factors, int64_t first_row, InstructionSet set,
                            Gap gap) {
  for (int64_t first = 0; first < factors.size(); first += Route::block_rows) {
    const int64_t count = std::min(Route::block_rows, factors.size() - first);
    std::array<uint32_t, Route::block_rows> rows;
    uint64_t sides = 0;
    run_vectorised(set, [&] {
      std::iota(rows.begin(), rows.end(), static_cast<uint32_t>(first_row + first));
      for (int64_t index = 0; index < count; ++index) {
        sides |= uint64_t{!(factors[first + index] > 0)} << index;
      }
    });
    gap = distribute_rows({rows.data(), count}, sides, set, gap);
  }
  return gap;
}

template <typename Store>
GradientSum quantise_rows(GradientScale scale, const float* gradients, const float* hessians,
                          int64_t begin, int64_t end, Store store) {
  int64_t gradient_total = 0;
  int64_t hessian_total = 0;
  for (int64_t row = begin; row < end; ++row) {
    const GradientSum pair = scale.quantise(gradients[row], hessians[row]);
    store(row, pair.gradient, pair.hessian);
    gradient_total += pair.gradient;
    hessian_total += pair.hessian;
  }
  return {gradient_total, hessian_total};
}

}  // namespace

TreeGradients::TreeGradients(Shards shards, int64_t first_row, const Context& context)
    : shards_(shards), first_row_(first_row), context_(context) {}

void TreeGradients::count_importances(GradientPlanes round, Span<int64_t> counts) const {
  std::mutex mutex;
  context_.executor.run(shards_.count(), [&](int64_t shard, int32_t) {
    std::vector<uint32_t> shard_counts(importance_buckets);
    for (int64_t row = shards_.begin(shard), end = shards_.end(shard); row < end; ++row) {
      ++shard_counts[importance_bucket(row_importance(round, row))];
    }
    const std::lock_guard<std::mutex> lock(mutex);
    for (int32_t bucket = 0; bucket < importance_buckets; ++bucket)
      counts[bucket] += shard_counts[bucket];
  });
}

ExponentHistogram TreeGradients::sample(GradientPlanes round, const RowSampling& sampling,
                                        RowPartition& rows) {
  sampled_ = round;
  if (!sampling.keeps_all()) {
    scaled_.ensure(2 * round.gradients.size());
    sampled_.gradients.data = scaled_.data();
    sampled_.hessians.data = scaled_.data() + round.gradients.size();
  }

  ExponentHistogram exponents{};
  std::mutex mutex;
  context_.executor.run(shards_.count(), [&](int64_t shard, int32_t) {
    const int64_t begin = shards_.begin(shard);
    const Span<uint32_t> ids = rows.root_ids(shard);
    if (sampling.keeps_all()) std::iota(ids.begin(), ids.end(), static_cast<uint32_t>(begin));
    rows.start_root(shard,
                    sampling.keeps_all() ? ids.size() : sample_shard(round, sampling, shard, ids));

    ExponentCounts gradients;
    ExponentCounts hessians;
    for (int32_t output = 0; output < round.gradients.count; ++output) {
      gradients.add(sampled_.gradients[output] + begin, ids.size());
      hessians.add(sampled_.hessians[output] + begin, ids.size());
    }
    const std::lock_guard<std::mutex> lock(mutex);
    gradients.add_to(exponents.gradients);
    hessians.add_to(exponents.hessians);
  });
  return exponents;
}

int64_t TreeGradients::sample_shard(GradientPlanes round, const RowSampling& sampling,
                                    int32_t shard, Span<uint32_t> ids) {
  constexpr int64_t block = 1024;
  std::array<float, block> factors{};
  Gap gap{ids.begin(), ids.end()};
  for (int64_t first = shards_.begin(shard), end = shards_.end(shard); first < end;
       first += block) {
    const int64_t count = std::min(block, end - first);
    for (int64_t index = 0; sampling.by_gradient() && index < count; ++index) {
      factors[index] = row_importance(round, first + index);
    }
    run_vectorised(context_.instruction_set, [&, sampling, global_row = first_row_ + first] {
      for (int64_t index = 0; index < count; ++index) {
        factors[index] = sampling.factor(global_row + index, factors[index]);
      }
      float* scaled = scaled_.data() + first;
      for (const Planes<const float> planes : {round.gradients, round.hessians}) {
        for (int32_t output = 0; output < planes.count; ++output, scaled += planes.rows) {
          const float* values = planes[output] + first;
          for (int64_t index = 0; index < count; ++index) {
            scaled[index] = values[index] * factors[index];
          }
        }
      }
    });
    gap = separate_unsampled_rows({factors.data(), count}, first, context_.instruction_set, gap);
  }
  return gap.left - ids.begin();
}

void TreeGradients::quantise(const GradientScale& scale, Span<GradientSum> totals) {
  narrow_ = scale.narrow;
  const int64_t count = sampled_.gradients.size();
  integers_.ensure(narrow_ ? (count + 1) / 2 : count);
  std::fill(totals.begin(), totals.end(), GradientSum{});
  std::mutex mutex;
  context_.executor.run(shards_.count(), [&](int64_t shard, int32_t) {
    for (int32_t output = 0; output < totals.size(); ++output) {
      GradientSum total{};
      const auto quantise_into = [&](auto store) {
        run_vectorised(context_.instruction_set, [&] {
          total = quantise_rows(scale, sampled_.gradients[output], sampled_.hessians[output],
                                shards_.begin(shard), shards_.end(shard), store);
        });
      };
      const int64_t plane = output * shards_.rows();
      if (narrow_) {
        quantise_into([to = reinterpret_cast<int64_t*>(integers_.data()) + plane](
                          int64_t row, int64_t gradient, int64_t hessian) {
          to[row] = pack({gradient, hessian});
        });
      } else {
        quantise_into(
            [to = integers_.data() + plane](int64_t row, int64_t gradient, int64_t hessian) {
              to[row].gradient = gradient;
              to[row].hessian = hessian;
            });
      }
      const std::lock_guard<std::mutex> lock(mutex);
      totals[output] += total;
    }
  });
}

}  // namespace kindling
