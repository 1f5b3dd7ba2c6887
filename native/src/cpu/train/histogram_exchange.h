#pragma once

#include <vector>

#include "common/context.h"
#include "tree/split.h"

namespace kindling {

// Sums a level's histograms over all workers in one reduce-scatter, which leaves each worker the
// sums of the slots that it owns. That is half the traffic of an allreduce.
//
// Most histograms belong to small nodes, where a slot's two sums fit in one word as
// gradient * 2^shift + hessian. Such words add as the pairs do, and take half the traffic. A short
// allreduce comes first, to bound each histogram's sums.
class HistogramExchange {
 public:
  // Worker r owns the slots from first_slots[r] to first_slots[r + 1].
  HistogramExchange(std::vector<int64_t> first_slots, const Context& context)
      : first_slots_(std::move(first_slots)), context_(context) {}

  void sum_own_slots(Span<GradientSum* const> histograms);

 private:
  // How one histogram is sent.
  struct Packing {
    int64_t offset;  // the words that a slot takes in all the histograms before this one
    int32_t shift;   // zero if its slots are not packed, and take two words each
  };

  void choose_packings(Span<GradientSum* const> histograms);
  int64_t* words_of(int32_t owner, int64_t histogram);

  std::vector<int64_t> first_slots_;
  const Context& context_;
  std::vector<GradientSum> bounds_;
  std::vector<Packing> packings_;  // and one for the end
  std::vector<int64_t> words_;
};

}  // namespace kindling
