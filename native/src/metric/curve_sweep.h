#pragma once

#include <vector>

#include "common/buffer.h"
#include "common/context.h"
#include "metric/curve_terms.h"

namespace kindling {

// The rows of one curve.
struct CurveRows {
  int64_t count;
  const float* scores;
  const float* positive_shares;
  const float* weights;  // or null
  CurveScale scale;
};

// Sweeps curves on all the host's threads, by a sample sort. A sample of the scores cuts them into
// bands. Each block of rows is grouped by band, and then each band is gathered, sorted and swept
// on its own, from the counts of the bands above it. It keeps its memory from round to round.
class CurveSweep {
 public:
  explicit CurveSweep(const Context& context) : context_(context) {}

  // For each curve, the sum of its terms, or the greatest of them. They have equally many rows.
  // The rows are plain if each weighs one, and is wholly a positive or a negative.
  std::vector<double> run(const CurveTerm& term, Span<const CurveRows> curves, bool are_plain);

 private:
  template <typename Row>
  std::vector<double> run_as(const CurveTerm& term, Span<const CurveRows> curves);

  const Context& context_;
  Buffer<std::byte> grouped_;
  std::vector<Buffer<std::byte>> scratch_;  // by thread
};

}  // namespace kindling
