#include "cpu/train/histogram_exchange.h"

#include <algorithm>

namespace kindling {
namespace {

// The bits that hold any number from -bound to bound, with its sign.
int32_t signed_bits(int64_t bound) {
  int32_t bits = 1;
  for (; bound != 0; bound >>= 1) ++bits;
  return bits;
}

// At least every magnitude, and under twice the largest. Unlike a maximum, AVX2 can vectorise it.
GradientSum bound_of(const GradientSum* sums, int64_t slots) {
  GradientSum bound{};
  for (int64_t slot = 0; slot < slots; ++slot) {
    bound.gradient |= std::abs(sums[slot].gradient);
    bound.hessian |= std::abs(sums[slot].hessian);
  }
  return bound;
}

void to_words(const GradientSum* sums, int64_t slots, int32_t shift, int64_t* words) {
  for (int64_t slot = 0; slot < slots; ++slot) {
    words[slot] = static_cast<int64_t>(static_cast<uint64_t>(sums[slot].gradient) << shift) +
                  sums[slot].hessian;
  }
}

void from_words(const int64_t* words, int64_t slots, int32_t shift, GradientSum* sums) {
  const int64_t half = int64_t{1} << (shift - 1);  // makes a negative hessian borrow nothing
  for (int64_t slot = 0; slot < slots; ++slot) {
    const int64_t word = words[slot] + half;
    const int64_t low_bits = word & (2 * half - 1);
    sums[slot] = {word >> shift, low_bits - half};
  }
}

}  // namespace

void HistogramExchange::sum_own_slots(Span<GradientSum* const> histograms) {
  choose_packings(histograms);
  std::vector<int64_t> offsets = first_slots_;
  for (int64_t& offset : offsets) offset *= packings_.back().offset;
  if (size_of(words_) < offsets.back()) words_.resize(offsets.back());

  const auto for_each_part = [&](int32_t first_owner, int32_t end_owner, const auto& visit) {
    context_.executor.run(histograms.size(), [&](int64_t index, int32_t) {
      run_vectorised(context_.instruction_set, [&] {
        for (int32_t owner = first_owner; owner < end_owner; ++owner) {
          visit(histograms[index] + first_slots_[owner],
                first_slots_[owner + 1] - first_slots_[owner], packings_[index].shift,
                words_of(owner, index));
        }
      });
    });
  };
  Communicator& workers = context_.communicator;
  for_each_part(0, workers.size(),
                [](GradientSum* sums, int64_t slots, int32_t shift, int64_t* words) {
                  if (shift != 0) return to_words(sums, slots, shift, words);
                  std::copy_n(as_integers(sums, slots).data(), 2 * slots, words);
                });
  workers.reduce_scatter(words_.data(), offsets);
  for_each_part(workers.rank(), workers.rank() + 1,
                [](GradientSum* sums, int64_t slots, int32_t shift, const int64_t* words) {
                  if (shift != 0) return from_words(words, slots, shift, sums);
                  std::copy_n(words, 2 * slots, as_integers(sums, slots).data());
                });
}

// The words are ordered by owner, and then by histogram.
int64_t* HistogramExchange::words_of(int32_t owner, int64_t histogram) {
  const int64_t slots = first_slots_[owner + 1] - first_slots_[owner];
  return words_.data() + first_slots_[owner] * packings_.back().offset +
         slots * packings_[histogram].offset;
}

void HistogramExchange::choose_packings(Span<GradientSum* const> histograms) {
  // A capped bound still rules packing out, and the sum of a million of them cannot overflow.
  constexpr int64_t cap = int64_t{1} << 42;
  bounds_.resize(histograms.size());
  context_.executor.run(histograms.size(), [&](int64_t index, int32_t) {
    GradientSum& bound = bounds_[index];
    run_vectorised(context_.instruction_set,
                   [&] { bound = bound_of(histograms[index], first_slots_.back()); });
    if (std::max(bound.gradient, bound.hessian) >= cap) bound = {cap, cap};
  });
  context_.communicator.allreduce(as_integers(bounds_.data(), size_of(bounds_)), Reduction::sum);

  packings_.clear();
  int64_t offset = 0;
  for (const GradientSum& bound : bounds_) {
    const int32_t shift = signed_bits(bound.hessian);
    const bool fits = shift < 63 && shift + signed_bits(bound.gradient) <= 64;
    packings_.push_back({offset, fits ? shift : 0});
    offset += fits ? 1 : 2;
  }
  packings_.push_back({offset, 0});
}

}  // namespace kindling
