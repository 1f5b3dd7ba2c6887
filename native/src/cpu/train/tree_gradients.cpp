#include "cpu/train/tree_gradients.h"

#include <cmath>
#include <mutex>

#include "cpu/train/exponent_counts.h"

namespace kindling {
namespace {

// Whether values up to this exponent field come out narrow. It is false for those not finite.
bool fits_narrow(int32_t exponent, double scale) {
  return exponent < ExponentHistogram::buckets - 1 &&
         std::ldexp(scale, exponent - ExponentHistogram::bias) <= 1 << GradientScale::narrow_bits;
}

template <typename Store>
GradientSum quantise_rows(GradientScale scale, RoundGradients::Block block, int64_t count,
                          Store store) {
  int64_t gradient_total = 0;
  int64_t hessian_total = 0;
  for (int64_t row = 0; row < count; ++row) {
    const GradientSum pair = scale.quantise(block.gradients[row], block.hessians[row]);
    store(row, pair.gradient, pair.hessian);
    gradient_total += pair.gradient;
    hessian_total += pair.hessian;
  }
  return {gradient_total, hessian_total};
}

}  // namespace

TreeGradients::TreeGradients(const RoundGradients& round, Shards shards, int64_t first_row,
                             const Context& context)
    : round_(round), shards_(shards), first_row_(first_row), context_(context) {}

template <typename Visit>
void TreeGradients::for_each_block(int64_t shard, const Visit& visit) const {
  const int64_t end = shards_.end(shard);
  for (int64_t first = shards_.begin(shard); first < end; first += RoundGradients::block_rows) {
    visit(Rows{first, std::min(RoundGradients::block_rows, end - first)});
  }
}

// Squared, as RowSampling takes them.
void TreeGradients::find_importances(OutputRange outputs, Rows rows, Factors& importances) const {
  std::fill_n(importances.begin(), rows.count, 0);
  for (int32_t output = 0; output < outputs.count; ++output) {
    Scratch scratch;
    const Block block = round_.read(outputs.first + output, rows.first, rows.count, scratch);
    for (int64_t row = 0; row < rows.count; ++row) {
      importances[row] += squared_importance(block.gradients[row], block.hessians[row]);
    }
  }
}

void TreeGradients::count_importances(OutputRange outputs, Span<int64_t> counts) const {
  std::mutex mutex;
  context_.executor.run(shards_.count(), [&](int64_t shard, int32_t) {
    std::vector<uint32_t> shard_counts(importance_buckets);
    for_each_block(shard, [&](Rows rows) {
      Factors importances;
      find_importances(outputs, rows, importances);
      for (int64_t row = 0; row < rows.count; ++row) {
        ++shard_counts[importance_bucket(importances[row])];
      }
    });
    const std::lock_guard<std::mutex> lock(mutex);
    for (int32_t bucket = 0; bucket < importance_buckets; ++bucket)
      counts[bucket] += shard_counts[bucket];
  });
}

// Also marks the sampled rows in the bitmap, unless it is null.
void TreeGradients::draw_factors(Rows rows, Factors& factors, uint64_t* bitmap) const {
  if (sampling_.by_gradient()) find_importances(outputs_, rows, factors);
  std::array<uint8_t, RoundGradients::block_rows> is_sampled;
  run_vectorised(context_.instruction_set,
                 [&, sampling = sampling_, count = rows.count, first = first_row_ + rows.first] {
                   for (int64_t row = 0; row < count; ++row) {
                     factors[row] = sampling.factor(first + row, factors[row]);
                   }
                   for (int64_t row = 0; row < words_for(count) * word_bits; ++row) {
                     is_sampled[row] = factors[row] > 0 ? 1 : 0;
                   }
                 });
  if (bitmap != nullptr) pack_flags({is_sampled.data(), rows.count}, bitmap);
}

// Calls visit(output, rows, block) for a shard's gradients, as the sampling scales them.
template <typename Visit>
void TreeGradients::read_sampled(int64_t shard, uint64_t* bitmap, const Visit& visit) const {
  Scratch scratch;
  std::optional<Factors> factors;
  if (!sampling_.keeps_all()) factors.emplace();
  for_each_block(shard, [&](Rows rows) {
    if (factors) draw_factors(rows, *factors, bitmap);
    if (bitmap != nullptr) bitmap += words_for(rows.count);
    for (int32_t output = 0; output < outputs_.count; ++output) {
      Block block = round_.read(outputs_.first + output, rows.first, rows.count, scratch);
      if (factors) {
        run_vectorised(context_.instruction_set, [&, block, rows, by_row = factors->data()] {
          KINDLING_INDEPENDENT
          for (int64_t row = 0; row < rows.count; ++row) {
            scratch.gradients[row] = block.gradients[row] * by_row[row];
            scratch.hessians[row] = block.hessians[row] * by_row[row];
          }
        });
        block = {scratch.gradients.data(), scratch.hessians.data()};
      }
      visit(output, rows, block);
    }
  });
}

ExponentHistogram TreeGradients::sample(OutputRange outputs, const RowSampling& sampling,
                                        RowPartition& partition) {
  outputs_ = outputs;
  sampling_ = sampling;
  totals_.assign(int64_t{shards_.count()} * outputs.count, {});
  partition.start_tree(!sampling.keeps_all());
  ExponentHistogram exponents{};
  std::mutex mutex;
  context_.executor.run(shards_.count(), [&](int64_t shard, int32_t) {
    ExponentHistogram own{};
    const auto count_and_guess = [&](int32_t output, Rows rows, Block block) {
      const InstructionSet set = context_.instruction_set;
      const int32_t gradient = count_exponents({block.gradients, rows.count}, set, own.gradients);
      const int32_t hessian = count_exponents({block.hessians, rows.count}, set, own.hessians);

      // If the block does not fit, the guess is wrong.
      if (scale_.narrow && fits_narrow(gradient, scale_.gradient) &&
          fits_narrow(hessian, scale_.hessian)) {
        quantise_block(shard, output, rows, block);
      }
    };
    read_sampled(shard, partition.sampled_bitmap(shard).data(), count_and_guess);
    partition.start_root(shard);

    const std::lock_guard<std::mutex> lock(mutex);
    for (int32_t exponent = 0; exponent < ExponentHistogram::buckets; ++exponent) {
      exponents.gradients[exponent] += own.gradients[exponent];
      exponents.hessians[exponent] += own.hessians[exponent];
    }
  });
  return exponents;
}

void TreeGradients::quantise(const GradientScale& scale, Span<GradientSum> totals) {
  const bool was_guessed = scale_.narrow && scale.narrow && scale_.gradient == scale.gradient &&
                           scale_.hessian == scale.hessian;
  if (!was_guessed) {
    const int64_t count = outputs_.count * shards_.rows();
    scale_.narrow = false;  // no guess, should there be no memory
    integers_.ensure(scale.narrow ? (count + 1) / 2 : count);
    scale_ = scale;
    std::fill(totals_.begin(), totals_.end(), GradientSum{});
    context_.executor.run(shards_.count(), [&](int64_t shard, int32_t) {
      read_sampled(shard, nullptr, [&](int32_t output, Rows rows, Block block) {
        quantise_block(shard, output, rows, block);
      });
    });
  }
  std::fill(totals.begin(), totals.end(), GradientSum{});
  for (int64_t index = 0; index < size_of(totals_); ++index) {
    totals[index % outputs_.count] += totals_[index];
  }
}

void TreeGradients::quantise_block(int64_t shard, int32_t output, Rows rows, Block block) {
  GradientSum& total = totals_[shard * outputs_.count + output];
  const auto quantise_into = [&](auto store) {
    run_vectorised(context_.instruction_set, [=, &total, scale = scale_] {
      total += quantise_rows(scale, block, rows.count, store);
    });
  };
  const int64_t first = output * shards_.rows() + rows.first;
  if (scale_.narrow) {
    quantise_into([to = reinterpret_cast<int64_t*>(integers_.data()) + first](
                      int64_t row, int64_t gradient, int64_t hessian) {
      to[row] = pack({gradient, hessian});
    });
  } else {
    quantise_into([to = integers_.data() + first](int64_t row, int64_t gradient, int64_t hessian) {
      to[row].gradient = gradient;
      to[row].hessian = hessian;
    });
  }
}

}  // namespace kindling
